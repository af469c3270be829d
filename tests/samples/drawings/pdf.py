"""PDF files written by hand, for what no library writes on request."""

import zlib

BLOCK = "50 50 250 120 re 60 65 140 20 re 220 100 40 50 re"
"""An outline and two cavities, on a page of 400 × 300 pt."""
HELVETICA = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"


def stream(data, keys="", packed=False):
    data = data.encode("latin-1") if isinstance(data, str) else data
    if packed:
        data, keys = zlib.compress(data, 1), keys + "/Filter/FlateDecode"
    return b"<<%s/Length %d>>stream\n%s\nendstream" % (keys.encode(), len(data), data)


def form(data, keys=""):
    return stream(data, "/Subtype/Form/BBox[0 0 400 300]" + keys)


def grey_picture(image, keys=""):
    size = f"/Subtype/Image/Width {image.width}/Height {image.height}"
    return stream(image.tobytes(), size + "/ColorSpace/DeviceGray/BitsPerComponent 8" + keys, True)


def pdf(*pages, resources="", objects=(), page_keys="", catalog=""):
    """Each page is its content, or a finished stream. `objects` are numbered from 3."""
    first = 3 + len(objects)
    kids = " ".join(f"{first + 2 * number} 0 R" for number in range(len(pages)))
    bodies = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 400 300]"
        f"/Resources<<{resources}>>>>",
        *objects,
    ]
    for page in pages:
        bodies.append(f"<</Type/Page/Parent 2 0 R/Contents {len(bodies) + 2} 0 R{page_keys}>>")
        bodies.append(page if isinstance(page, bytes) else stream(page))
    file, table = bytearray(b"%PDF-1.7\n"), bytearray(b"0000000000 65535 f \n")
    for number, body in enumerate(bodies, 1):
        table += b"%010d 00000 n \n" % len(file)
        body = body if isinstance(body, bytes) else body.encode()
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    size = len(bodies) + 1
    trailer = b"trailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, len(file))
    return bytes(file + b"xref\n0 %d\n" % size + table + trailer)


def pdf_file(folder, *pages, **keys):
    (folder / "block.pdf").write_bytes(pdf(*pages, **keys))
    return folder / "block.pdf"
