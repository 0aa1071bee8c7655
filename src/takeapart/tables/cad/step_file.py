"""The product structure in a STEP file's text: what is placed in what, and which other files it needs.

The kernel gives the geometry. It keeps too few of the names, follows no reference to another file, and says nothing of
a file that is cut short, so those things are read here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from takeapart.errors import Fault, InputError, Place
from takeapart.tables import limits
from takeapart.tables.files.pictures import MODEL_ENDINGS, is_step

_STRING = rb"'[^']*+(?:''[^']*+)*+'"
_STRING_OR_COMMENT = re.compile(rb"(" + _STRING + rb")|/\*.*?(?:\*/|\Z)", re.DOTALL)
_ENTITY = re.compile(
    rb"#(\d{1,18})\s*=\s*(PRODUCT|PRODUCT_DEFINITION(?:_FORMATION\w*|_WITH_ASSOCIATED_DOCUMENTS)?"
    rb"|NEXT_ASSEMBLY_USAGE_OCCURRENCE|DOCUMENT(?:_FILE)?|APPLIED_DOCUMENT_REFERENCE"
    rb"|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT)\s*\(((?:" + _STRING + rb"|[^';])*+);"
)
_ESCAPE = re.compile(r"\\X2\\((?:[0-9A-F]{4})+)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)|\\(\\)")


@dataclass(frozen=True)
class Occurrence:
    names: tuple[str, ...]  # Systems differ on which of its fields holds the name.
    parent: int
    child: int


@dataclass
class StepFile:
    """Products and occurrences go by the numbers of their entities."""

    path: Path
    text: bytes = b""  # For the kernel: each product and occurrence is named @ and its number, and no file is named.
    products: dict[int, str] = field(default_factory=dict)
    occurrences: dict[int, Occurrence] = field(default_factory=dict)
    elsewhere: dict[int, str] = field(default_factory=dict)  # The file that holds a product, without any folder.
    faces: int = 0


def read_step_file(path: Path) -> StepFile:
    try:
        with path.open("rb") as stream:
            return parse_step_file(stream.read(limits.FILE_BYTES + 1), path)
    except OSError as error:
        raise refusal(path, f"it cannot be read ({error.strerror}). Check the path.") from None


def parse_step_file(data: bytes, path: Path) -> StepFile:
    if len(data) > limits.FILE_BYTES:
        most = limits.FILE_BYTES // 10**6
        raise refusal(path, f"it is larger than {most} MB, the most that is read. Export one subassembly at a time.")
    if not is_step(data):
        raise refusal(path, "this is no STEP file: it does not start with ISO-10303-21. Export it as STEP again.")
    data = data[data.index(b"ISO-10303-21") :]
    if b"END-ISO-10303-21" not in data:
        raise refusal(path, "the file is cut short: END-ISO-10303-21 is missing. Copy or export it again.")
    data = _STRING_OR_COMMENT.sub(lambda found: found[1] or b" ", data)
    file = StepFile(path, faces=data.count(b"ADVANCED_FACE"))
    entities: dict[int, tuple[str, list[str], list[int]]] = {}

    def labelled(found: re.Match[bytes]) -> bytes:
        number, kind, body = int(found[1]), found[2].decode(), found[3]
        links = [int(link) for link in re.findall(rb"#(\d{1,18})", re.sub(_STRING, b"", body))]
        entities[number] = kind, [_text(string) for string in re.findall(_STRING, body)], links
        label = b"'@%d'" % number if kind in ("PRODUCT", "NEXT_ASSEMBLY_USAGE_OCCURRENCE") else b"''"
        return b"#%d=%s(%s;" % (number, found[2], re.sub(_STRING, label, body))

    file.text = _ENTITY.sub(labelled, data)
    _find_structure(file, entities)
    return file


def _find_structure(file: StepFile, entities: dict[int, tuple[str, list[str], list[int]]]) -> None:
    def product(number: int) -> int | None:
        """A definition leads to a formation, and that to the product."""
        for _ in range(3):
            kind, _, links = entities.get(number, ("", [], []))
            if kind == "PRODUCT":
                return number
            number = links[0] if links else -1
        return None

    documents: dict[int, str] = {}
    for number, (kind, strings, links) in entities.items():
        if kind.startswith("DOCUMENT") and (name := next(_file_names(strings), "")):
            documents.setdefault(number, name)
        elif kind.startswith("APPLIED_EXTERNAL") and links and (name := next(_file_names(strings), "")):
            documents[links[-1]] = name
    for number, (kind, strings, links) in entities.items():
        if kind == "PRODUCT":
            file.products[number] = next(filter(None, [*strings[1:2], *strings[:1]]), "")
        elif kind == "NEXT_ASSEMBLY_USAGE_OCCURRENCE" and len(links) >= 2:
            parent, child = product(links[0]), product(links[1])
            if parent is not None and child is not None:
                file.occurrences[number] = Occurrence(tuple(strings[1:3]), parent, child)
        elif kind.endswith(("DOCUMENT_REFERENCE", "ASSOCIATED_DOCUMENTS")):
            for name in (documents[link] for link in links if link in documents):
                file.elsewhere |= {owner: name for owner in map(product, links) if owner is not None}


def _file_names(strings: list[str]) -> Iterator[str]:
    """The folder is dropped: it is the exporter's, and a file must not lead the reader elsewhere on this disk."""
    return (re.split(r"[/\\:]", string)[-1] for string in strings if string.lower().endswith(MODEL_ENDINGS))


def _text(string: bytes) -> str:
    raw = string[1:-1].replace(b"''", b"'").replace(b"\r", b"").replace(b"\n", b"")
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    return _ESCAPE.sub(_unescaped, text).strip()


def _unescaped(found: re.Match[str]) -> str:
    if found[1]:
        return bytes.fromhex(found[1]).decode("utf-16-be", "replace")
    if found[2]:
        return chr(int(found[2], 16))
    return chr(ord(found[3]) % 128 + 128) if found[3] else found[4]


def refusal(path: Path, message: str) -> InputError:
    return InputError(Fault(message, Place(str(path))))
