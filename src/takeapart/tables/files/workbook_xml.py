"""A scan of the XML of an xlsx or ods workbook, for what the value reader hides or cannot survive.

It gives error cells and uncalculated formulas as blanks, drops number formats, and sets aside memory for
the whole rectangle around a sheet's cells.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from takeapart.errors import Fault, InputError, Place
from takeapart.tables import limits
from takeapart.tables.files.grid import Broken, column_letters

Attributes = dict[str, str]

_NO_VALUE = Broken("the formula has no stored value. Open the workbook in Excel, let it calculate, and save it.")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0%", "21": "h:mm:ss", "45": "mm:ss", "46": "[h]:mm:ss", "47": "mm:ss"}


@dataclass
class SheetScan:
    """What a sheet holds beside its values."""

    place: Place
    hidden: bool = False
    height: int = 0
    width: int = 0
    characters: int = 0
    broken: dict[tuple[int, int], Broken] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)  # See format_meaning.
    signs: set[tuple[int, str]] = field(default_factory=set)  # A column, and a format_sign in it.
    merges: list[tuple[int, int, int]] = field(default_factory=list)  # Top row, column, bottom row.

    def add_cell(self, row: int, column: int, code: str = "") -> None:
        """A cell that holds something, and its number format."""
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            if self.height * self.width > limits.CELLS or self.height > limits.ROWS:
                raise InputError(
                    Fault(
                        f"the sheet reaches to {column_letters(self.width - 1)}{self.height}, and at most "
                        f"{limits.CELLS:,} cells are read. Delete any stray cells far from the table.",
                        self.place,
                    )
                )
        if meaning := format_meaning(code):
            self.formats[row, column] = meaning
        if sign := format_sign(code):
            self.signs.add((column, sign))


def error_cell(text: str) -> Broken:
    return Broken(f"the cell holds the error {text[:20]}. Mend its formula, or type the value.")


@lru_cache(maxsize=256)
def format_meaning(code: str) -> str:
    """What a number format changes in a cell's meaning: "%", "seconds", zeros to pad with, or ""."""
    bare = re.sub(r'"[^"]*"|\\.|\[[^\]\[]{3,}\]', "", code[:255])
    return "%" if "%" in bare else "seconds" if ":s" in bare.lower() else code if re.fullmatch("0{2,30}", code) else ""


@lru_cache(maxsize=256)
def format_sign(code: str) -> str:
    """The text that a number format prints beside a number, which may be a currency."""
    plain = re.sub(r"\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].", r"\1", code[:255].partition(";")[0])
    return re.sub(r'General|[\s"\\#0?,.()@-]', "", plain)


def scan_archive(data: bytes, file: str) -> dict[str, SheetScan]:
    """By sheet name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_unpacked(sum(entry.file_size for entry in archive.infolist()), file)
        scans = _Ods(archive, file).scans if "content.xml" in archive.namelist() else _xlsx(archive, file)
    limits.check_size(0, sum(scan.height * scan.width for scan in scans.values()), Place(file))
    _check_unpacked(sum(scan.characters for scan in scans.values()), file)
    return scans


def _check_unpacked(size: int, file: str) -> None:
    if size > limits.UNPACKED_BYTES:
        message = f"it unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB, the most that is read. Split it."
        raise InputError(Fault(message, Place(file)))


def _walk(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    with archive.open(names[part.lower()]) as stream:
        while chunk := stream.read(1 << 22):
            parser.Parse(chunk)
    parser.Parse(b"", True)


def _elements(archive: zipfile.ZipFile, part: str, *wanted: str) -> list[tuple[str, Attributes]]:
    """Elements by their names, with no prefixes on those or on their attributes."""
    found = []

    def start(tag: str, attributes: Attributes) -> None:
        if _local(tag) in wanted:
            found.append((_local(tag), {_local(name): value for name, value in attributes.items()}))
            limits.check_size(len(found) * 10, 0, Place(part))

    _walk(archive, part, start)
    return found


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _xlsx(archive: zipfile.ZipFile, file: str) -> dict[str, SheetScan]:
    links = [link for _, link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")]
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    kinds = {link["Id"]: link["Type"].rpartition("/")[2] for link in links}
    present = {name.lower() for name in archive.namelist()}
    formats = _format_codes(archive) if "xl/styles.xml" in present else {}
    lengths = _string_lengths(archive, file) if "xl/sharedstrings.xml" in present else []
    book = _elements(archive, "xl/workbook.xml", "sheet", "calcPr")
    recalculates = any(entry.get("fullCalcOnLoad") in ("1", "true") for _, entry in book)
    sheets = []
    for tag, entry in book:
        if tag == "sheet" and kinds[entry["id"]] == "worksheet":
            sheets.append(_XlsxSheet(SheetScan(Place(file, entry["name"])), formats, lengths))
            _walk(archive, parts.pop(entry["id"]), sheets[-1].start, sheets[-1].end, sheets[-1].text.append)
    # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
    if recalculates and not any(sheet.calculated for sheet in sheets):
        for sheet in sheets:
            sheet.scan.broken.update(dict.fromkeys(sheet.zeros, _NO_VALUE))
    return {sheet.scan.place.sheet: sheet.scan for sheet in sheets}


def _format_codes(archive: zipfile.ZipFile) -> dict[str, str]:
    """By the number of a cell style."""
    codes, styles, section = dict(_BUILT_IN_FORMATS), [], ""
    for tag, entry in _elements(archive, "xl/styles.xml", "numFmt", "xf", "cellXfs", "cellStyleXfs", "dxfs"):
        if tag == "numFmt" and not section:
            codes[entry["numFmtId"]] = entry["formatCode"]
        elif tag == "xf" and section == "cellXfs":
            styles.append(entry.get("numFmtId", "0"))
        elif tag not in ("numFmt", "xf"):
            section = tag
    return {str(number): codes.get(style, "")[:255] for number, style in enumerate(styles)}


def _string_lengths(archive: zipfile.ZipFile, file: str) -> list[int]:
    lengths = [0]

    def start(tag: str, attributes: Attributes) -> None:
        if _local(tag) == "si":
            lengths.append(0)
        if len(lengths) > limits.CELLS or "uniqueCount" in attributes:
            limits.check_size(0, max(len(lengths), int(attributes.get("uniqueCount", 0))), Place(file))

    def text(piece: str) -> None:
        lengths[-1] += len(piece)

    _walk(archive, "xl/sharedStrings.xml", start, text=text)
    return lengths[1:]


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


class _XlsxSheet:
    def __init__(self, scan: SheetScan, formats: dict[str, str], lengths: list[int]) -> None:
        self.scan, self.formats, self.lengths = scan, formats, lengths
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.text: list[str] = []
        self.value: str | None = None
        self.formula = self.calculated = False
        self.zeros: list[tuple[int, int]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag)
        self.text.clear()
        if tag == "c":
            self.row, self.column = _position(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            self.cell, self.value, self.formula = attributes, None, False
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "f":
            self.formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.scan.merges.append((*_position(first), _position(last or first)[0]))

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag in ("v", "is"):
            self.value = "".join(self.text)
        elif tag == "c" and (self.value is not None or self.formula):
            kind, at = self.cell.get("t"), (self.row, self.column)
            self.scan.add_cell(*at, self.formats.get(self.cell.get("s", "0"), ""))
            if kind == "s" and self.value:
                self.scan.characters += self.lengths[int(self.value)]
            elif kind == "e":
                self.scan.broken[at] = error_cell(self.value or "")
            elif self.formula and (self.value is None or (not self.value and kind != "str")):
                self.scan.broken[at] = _NO_VALUE
            elif self.formula and self.value == "0":
                self.zeros.append(at)
            elif self.formula:
                self.calculated = True


class _Ods:
    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self.file = file
        self.scans: dict[str, SheetScan] = {}
        self.scan = SheetScan(Place(file))
        self.row = self.column = self.rows = self.spaces = 0
        self.cell: Attributes = {}
        self.text: list[str] = []
        _walk(archive, "content.xml", self.start, self.end, self.text.append)

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.scan = SheetScan(Place(self.file, attributes["table:name"]))
            if self.scans.setdefault(self.scan.place.sheet, self.scan) is not self.scan:
                raise ValueError("two sheets of one name")
            self.row = 0
        elif tag == "table:table-row":
            self.column, self.rows = 0, _count(attributes, "table:number-rows-repeated")
        elif tag.endswith("table-cell"):
            self.cell, self.spaces = attributes, 0
            self.text.clear()
        elif tag == "text:p":
            self.text.append("")  # A formula whose value is empty text has nothing else to show for it.
        elif tag == "text:s":
            self.spaces += _count(attributes, "text:c")

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows
        elif tag.endswith("table-cell"):
            columns = _count(self.cell, "table:number-columns-repeated")
            if any(self.text) or any(name.startswith("office:") or name == "table:formula" for name in self.cell):
                self._filled(columns, "".join(self.text).strip())
            self.column += columns

    def _filled(self, columns: int, shown: str) -> None:
        scan, kind = self.scan, self.cell.get("office:value-type")
        scan.add_cell(self.row + self.rows - 1, self.column + columns - 1)
        size = len(shown) + self.spaces + len(self.cell.get("office:string-value", ""))
        scan.characters += (size + len(self.cell.get("table:formula", ""))) * self.rows * columns
        if kind == "currency":
            scan.signs.add((self.column, self.cell.get("office:currency", "")))
        if (span := _count(self.cell, "table:number-rows-spanned")) > 1:
            scan.merges.append((self.row, self.column, self.row + span - 1))
        cells = ((self.row + down, self.column + right) for down in range(self.rows) for right in range(columns))
        if self.cell.get("calcext:value-type") == "error":
            scan.broken.update(dict.fromkeys(cells, error_cell(shown)))
        elif "table:formula" in self.cell and kind is None and not self.text:
            scan.broken.update(dict.fromkeys(cells, _NO_VALUE))
        elif kind == "percentage":
            scan.formats.update(dict.fromkeys(cells, "%"))
        elif kind == "time" and shown.count(":") == 2:
            scan.formats.update(dict.fromkeys(cells, "seconds"))
        elif kind == "float" and re.fullmatch(r"0\d{1,29}", shown):
            scan.formats.update(dict.fromkeys(cells, "0" * len(shown)))


def _count(attributes: Attributes, name: str) -> int:
    count = int(attributes.get(name, 1))
    if count < 1:
        raise ValueError(name)
    return count
