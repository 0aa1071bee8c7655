"""Pictures that a table names. A file counts by what it holds, so no other kind can get into a report."""

from pathlib import Path

MOST_BYTES = 5_000_000
MODEL_ENDINGS = (".step", ".stp")  # Of the files that a joints product's pictures are drawn from.
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg", b"GIF87a": "gif", b"GIF89a": "gif"}


class NoPicture(Exception):
    """Says why, and the way out."""


def picture_kind(path: Path) -> str:
    try:
        if not path.is_file():
            raise NoPicture("there is no such file. Give its path from the table's own folder")
        if path.stat().st_size > MOST_BYTES:
            raise NoPicture(f"it is larger than {MOST_BYTES // 10**6} MB. Save a smaller copy")
        with path.open("rb") as file:
            start = file.read(12)
    except OSError as error:
        raise NoPicture(f"it cannot be read ({error.strerror}). Check the path") from None
    if kind := kind_of(start):
        return kind
    raise NoPicture("it is no PNG, JPEG, GIF or WebP file. Save it as one")


def kind_of(content: bytes) -> str:
    """Blank for what is no picture."""
    if content[:4] + content[8:12] == b"RIFFWEBP":
        return "webp"
    return next((kind for signature, kind in _SIGNATURES.items() if content.startswith(signature)), "")


def is_step(start: bytes) -> bool:
    return start[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"ISO-10303-21")
