"""Tone and tint as a PNG file with a palette."""

import struct
import zlib

import numpy as np

from takeapart.report.step_pictures.meshes import Singles

TONES, TINTS = 64, 4
# Blues from black to white, each as light as the grey of its tone, so that a printout keeps the tones.
_BLUES = {0.0: (0, 0, 0), 0.22: (10, 64, 128), 0.42: (28, 126, 216), 0.62: (92, 178, 250), 1.0: (255, 255, 255)}


def png(layers: Singles) -> bytes:
    tone, tint = (np.rint(np.clip(one, 0, 1) * (n - 1)) for one, n in zip(layers, (TONES, TINTS), strict=True))
    height, width = tone.shape
    rows = np.zeros((height, 1 + width), np.uint8)  # Each begins with its filter, which is none.
    rows[:, 1:] = tint * TONES + tone
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),
        b"PLTE": _palette(),
        b"IDAT": zlib.compress(rows.tobytes(), 7),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )


def _palette() -> bytes:
    tones, tints = np.linspace(0, 1, TONES), np.linspace(0, 1, TINTS)[:, None, None]
    blues = np.column_stack([np.interp(tones, list(_BLUES), channel) for channel in np.array([*_BLUES.values()]).T])
    return bytes(np.rint(255 * tones[:, None] * (1 - tints) + blues * tints).astype(np.uint8).tobytes())
