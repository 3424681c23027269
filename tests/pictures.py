"""Pictures and plans that no library would write by itself."""

import io
import struct

# Display P3's primaries and the white of ICC profiles, as XYZ under D50.
P3 = {
    b"rXYZ": (0.51512, 0.24120, -0.00105),
    b"gXYZ": (0.29198, 0.69225, 0.04189),
    b"bXYZ": (0.15710, 0.06657, 0.78407),
    b"wtpt": (0.96420, 1.0, 0.82491),
}
SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)


def encoded(image, form="PNG", **options):
    out = io.BytesIO()
    image.save(out, form, **options)
    return out.getvalue()


def one_colour_webp(width, height):
    """38 bytes, whatever its size: a lossless WebP's pixels take no bits when they are all alike."""
    sizes = (width - 1) | (height - 1) << 14
    # After three empty flags come five codes of one symbol each: green, red, blue, alpha and distance.
    codes = sum((0b101 | symbol << 3) << 11 * place for place, symbol in enumerate((128, 128, 128, 255, 0)))
    stream = b"/" + struct.pack("<I", sizes) + (codes << 3).to_bytes(13, "little")
    return b"RIFF" + struct.pack("<I", 30) + b"WEBPVP8L" + struct.pack("<I", len(stream)) + stream


def _fixed(numbers):
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def display_p3():
    """An ICC profile like an iPhone's."""
    tags = {name: b"XYZ " + bytes(4) + _fixed(xyz) for name, xyz in P3.items()}
    curve = b"para" + bytes(4) + struct.pack(">HH", 3, 0) + _fixed(SRGB_CURVE)
    tags |= dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), curve)
    table, place = struct.pack(">I", len(tags)), 132 + 12 * len(tags)
    for name, content in tags.items():
        table += name + struct.pack(">II", place, len(content))
        place += len(content)
    header = struct.pack(">I4xI", place, 0x04000000) + b"mntrRGB XYZ " + bytes(12) + b"acsp"
    header = header.ljust(68, b"\0") + _fixed(P3[b"wtpt"])
    return header.ljust(128, b"\0") + table + b"".join(tags.values())


def pdf(deflated):
    """One page, drawn by this compressed stream."""
    objects = (
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Contents 4 0 R >>",
        b"<< /Filter /FlateDecode /Length %d >>\nstream\n%b\nendstream" % (len(deflated), deflated),
    )
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.7\n" + body + b"trailer\n<< /Root 1 0 R >>\n%%EOF\n"
