// Ask the server for a task, and unpack its answer. `wire.py` is the other end.

const HEAD = 12;
const ARRAYS = { u1: Uint8Array, u4: Uint32Array, f4: Float32Array, f8: Float64Array };
const GONE =
  `The server does not answer. Run “blocksim app --port ${location.port}” and open the address that ` +
  "it prints; your work is kept in this browser.";

export const launch = await (await fetch("launch.json")).json();

/** A fault that lies not in the case, so that the same request may succeed later. */
function faultOf(text) {
  return { lines: [{ text, short: text, keys: [] }], places: [], is_passing: true };
}

/** Resolves to {result} or {fault}; it rejects only if `signal` aborts it. */
export async function ask(task, input, { file, signal, onProgress } = {}) {
  const line = `${JSON.stringify(input)}\n`;
  const body = file ? new Blob([line, file]) : line;
  try {
    const response = await fetch(`tasks/${task}`, { method: "POST", body, signal });
    if (!response.ok) {
      return { fault: faultOf(response.status === 403 ? GONE : await response.text()) };
    }
    let last = { fault: faultOf(GONE) };
    for await (const frame of frames(response.body.getReader())) {
      if ("progress" in frame) onProgress?.(frame.progress);
      else last = frame;
    }
    return last;
  } catch {
    signal?.throwIfAborted();
    return { fault: faultOf(GONE) };
  }
}

/** One of the files that the server offers, under the given name; null if it has gone. */
export async function offeredFile(address, name) {
  const response = await fetch(address).catch(() => null);
  return response?.ok ? new File([await response.arrayBuffer()], name) : null;
}

async function* frames(reader) {
  let rest = new Uint8Array(0);
  async function take(length) {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      if (!rest.length) rest = (await reader.read()).value;
      if (!rest) return null;
      const part = rest.subarray(0, length - filled);
      bytes.set(part, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
    }
    return bytes.buffer;
  }
  for (let head = await take(HEAD); head; head = await take(HEAD)) {
    const [, textLength, byteLength] = new Uint32Array(head);
    const text = new TextDecoder().decode(await take(textLength));
    const bytes = await take(byteLength);
    yield JSON.parse(text, byteLength ? (_, value) => attached(value, bytes) : undefined);
  }
}

function attached(value, bytes) {
  if (!Array.isArray(value?.$bytes)) return value;
  const [kind, offset, length] = value.$bytes;
  return new ARRAYS[kind](bytes, offset, length / ARRAYS[kind].BYTES_PER_ELEMENT);
}
