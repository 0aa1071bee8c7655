"""The examples that ship with the package. Each folder's README.txt says where its numbers are from."""

from pathlib import Path

from takeapart.errors import InputError

NAMES = ("rc-cars", "laptop", "wrecks", "phones", "printers", "gearbox", "pen", "cap-and-stick")


def folder(name: str) -> Path:
    if name not in NAMES:
        raise InputError(f'there is no example "{name}". Choose from {", ".join(NAMES)}.')
    return Path(__file__).with_name(name)


def about(name: str) -> str:
    return (folder(name) / "README.txt").read_text(encoding="utf-8")
