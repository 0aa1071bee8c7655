"""Meshes made in code, and the pixels of their pictures."""

import struct
import zlib

import numpy as np


def box(low, high):
    vertices = np.array([[(low, high)[corner >> axis & 1][axis] for axis in range(3)] for corner in range(8)], float)
    faces = (0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)
    return vertices, np.array([triangle for a, b, c, d in faces for triangle in ((a, b, c), (a, c, d))])


def together(*meshes):
    starts = np.cumsum([0, *(len(vertices) for vertices, _ in meshes)])
    return np.vstack([one[0] for one in meshes]), np.vstack([one[1] + starts[k] for k, one in enumerate(meshes)])


def pixels(png):
    """Red, green and blue, by row and column."""
    assert png[:8] == b"\x89PNG\r\n\x1a\n"
    chunks, at = {}, 8
    while at < len(png):
        (length,) = struct.unpack_from(">I", png, at)
        chunk = png[at + 4 : at + 8 + length]
        assert struct.unpack_from(">I", png, at + 8 + length) == (zlib.crc32(chunk),)
        chunks[chunk[:4]], at = chunk[4:], at + 12 + length
    width, height = struct.unpack_from(">II", chunks[b"IHDR"])
    rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, width + 1)
    return np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3).astype(int)[rows[:, 1:]]


def lightness(picture):
    return picture @ [0.299, 0.587, 0.114]


def solid(mask):
    """Without lines and rims."""
    return np.logical_and.reduce([np.roll(mask, (y, x), (0, 1)) for y in (-2, 0, 2) for x in (-2, 0, 2)])


def blue(picture):
    return solid(picture[..., 2] - picture[..., 0] > 100)


def grey(picture):
    return solid((picture[..., 2] == picture[..., 0]) & (picture[..., 0] > 128) & (picture[..., 0] < 255))


def black(picture):
    return solid(picture.max(axis=2) < 50)


def middle(mask):
    """Column and row."""
    return np.argwhere(mask).mean(axis=0)[::-1]
