"""How requests and answers are written as bytes. `page/server.js` is the other end.

A request is one line of JSON, and then the bytes of any file. An answer is a run of frames: any
number with progress, and a last one with the result or the fault. A frame has a head, JSON, and the
bytes of the arrays and files that the JSON refers to.
"""

import json
import struct
from typing import Any

import numpy as np

HEAD = struct.Struct("<III")
"""Whether the frame is the last, the length of its JSON, and that of its bytes."""
LENGTH = struct.Struct("<I")
"""Precedes a request on its way to a worker."""


def frame(content: dict[str, Any], *, last: bool = True) -> bytes:
    """Arrays and bytes in `content` become {"$bytes": [type, offset, length]}."""
    attached = bytearray()

    def attach(value: object) -> dict[str, Any]:
        if not isinstance(value, bytes | np.ndarray):
            raise TypeError(f"{type(value).__name__} cannot be sent")
        kind = "u1" if isinstance(value, bytes) else value.dtype.str[1:]
        data = value if isinstance(value, bytes) else value.astype(f"<{kind}", copy=False).tobytes()
        attached.extend(bytes(-len(attached) % 8))  # The page's typed arrays must be aligned.
        attached.extend(data)
        return {"$bytes": [kind, len(attached) - len(data), len(data)]}

    text = json.dumps(content, default=attach, allow_nan=False, separators=(",", ":")).encode()
    return HEAD.pack(last, len(text), len(attached)) + text + attached


def fault_frame(message: str) -> bytes:
    """A fault that lies not in the case, so that the same request may succeed later."""
    line = {"text": message, "short": message, "keys": []}
    return frame({"fault": {"lines": [line], "places": [], "is_passing": True}})
