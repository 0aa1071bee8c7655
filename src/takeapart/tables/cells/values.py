"""What one cell says: a name, a number in any usual spelling, a duration, yes or no."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from takeapart.phrases import quoted
from takeapart.tables import limits
from takeapart.tables.files.grid import Broken, Cell
from takeapart.tables.schema import Kind

MINUTES_AND_SECONDS = "mmss"  # The word that a header's mm:ss becomes.
MINUTES_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1, 60)),
    **dict.fromkeys(("min", "mins", "minute", "minutes", MINUTES_AND_SECONDS), Fraction(1)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(60)),
}
PIECES = {"pc", "pcs", "piece", "pieces", "ea", "each", "unit", "units", "x"}
CURRENCIES = {
    **{sign: sign for sign in "$€£¥₹₩₽₺₪"},
    **{"usd": "$", "us$": "$", "cad": "$", "aud": "$", "eur": "€", "euro": "€", "euros": "€", "gbp": "£"},
    **{"jpy": "¥", "cny": "¥", "rmb": "¥", "元": "¥", "inr": "₹", "r$": "R$", "zł": "PLN", "pln": "PLN"},
    **{"chf": "CHF", "kr": "kr", "sek": "kr", "nok": "kr", "dkk": "kr", "kč": "CZK", "czk": "CZK"},
}
MONEY: set[Kind] = {"money", "signed money", "rate"}
NO_UNIT = "has no unit. Name the column minutes, seconds or hours."
TWO_CLOCKS = "could be hours and minutes, or minutes and seconds. Write it as h:mm:ss."
DASHES = {"-", "--", "–", "—"}

_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí"}
_NO = {"no", "n", "false", "0", "nein", "falsch", "non", "faux"}
_NOT_APPLICABLE = {"n/a", "n.a.", "n.a", "na", "n/a.", "not applicable"}
_UNLIMITED = {"unlimited", "no limit", "∞"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|NV|BEZUG!|WERT!)|Err:5\d\d")
_PLAIN_SIGNS = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    **str.maketrans("−–’￥\xa0\u2009\u202f\u3000", "--'¥    "),
}
_SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")
_NUMBER = re.compile(
    r"(?P<before>[^\d.,]*)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<power>e[-+]?\d{1,3})?(?P<after>\D*)",
    re.ASCII,
)
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}([{other}' ])(\d{{2,3}}\2)*\d{{3}})([{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?")


class CellError(Exception):
    """Says the value and the way out. Whoever catches it knows the place."""


@dataclass
class Notation:
    """What a cell's surroundings say about how to read it."""

    shown_mark: Callable[[], str] = str  # The decimal marks that other cells prove. Asked only of 1,234 or 1.234.
    unit: str = ""  # From the header: a key of MINUTES_IN, "%", or "?" for a time in no stated unit.
    decimal_point: bool = True  # Where none is proved, 1.234 is a decimal.
    currencies: dict[str, Cell] = field(default_factory=dict)  # Those met, each with its first cell.


def parse_cell(cell: Cell, kind: Kind, notation: Notation) -> str | float | bool | None:
    """None is blank."""
    if kind == "name" and isinstance(cell, str) and _SHORTENED.fullmatch(cell):
        raise CellError(f"{quoted(cell)} is a long number that Excel has cut short. Export it again as text.")
    if kind in ("name", "text"):
        return parse_text(cell)
    if kind == "flag":
        return _parse_flag(cell)
    return parse_number(cell, kind, notation)


def parse_text(cell: Cell) -> str | None:
    if isinstance(cell, Broken):
        raise CellError(cell.why)
    if isinstance(cell, datetime.date | datetime.timedelta):
        raise CellError(
            f"the cell holds the date or time {cell}. Excel turns entries like 1-2 into dates: "
            "format the column as text and type it again."
        )
    if not isinstance(cell, str):
        if not abs(cell) < (1e15 if isinstance(cell, float) else 1e100):
            raise CellError("the number has more digits than a cell keeps. Give it as text.")
        return str(cell) if isinstance(cell, int) else f"{cell:.15g}"
    if len(cell) > limits.CELL_LENGTH:
        raise CellError(f"{quoted(cell)} is longer than {limits.CELL_LENGTH:,} characters. Shorten it.")
    if not cell.isprintable() and re.search("[\0\ud800-\udfff]", cell):
        raise CellError(f"{cell[:80]!a} holds a broken character. Type it again.")
    text = (cell if cell.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))).strip()
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise CellError(f"the cell holds the error {text}. Mend its formula, or type the value.")
    return None if not text or text in DASHES else text


def is_not_applicable(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().casefold() in _NOT_APPLICABLE


def _parse_flag(cell: Cell) -> bool | None:
    text = parse_text(cell)
    if text is None or is_not_applicable(text):
        return None
    if re.match(r"(?i)(yes|ja|oui) ?[-–:,(]", text):  # With its reason.
        return True
    if text.casefold() not in _YES | _NO:
        raise CellError(f"{quoted(text)} is neither yes nor no. Write one of those, or leave it blank.")
    return text.casefold() in _YES


def parse_number(cell: Cell, kind: Kind, notation: Notation) -> float | None:
    unit = ""
    if isinstance(cell, datetime.timedelta) and kind == "minutes":
        number, unit = cell.total_seconds(), "s"
    elif isinstance(cell, int | float):
        if cell == math.inf and kind == "limit":
            return cell
        number = cell
    elif (text := parse_text(cell)) is None or is_not_applicable(text):
        return None
    elif text.casefold() in _UNLIMITED and kind in ("limit", "minutes"):
        return math.inf
    elif kind == "minutes" and (clock := _CLOCK.fullmatch(text)):
        number, unit = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0), "s"
        if not clock[3] and notation.unit == MINUTES_AND_SECONDS:
            number /= 60
        elif not clock[3] and MINUTES_IN.get(notation.unit) != 60 and number:
            raise CellError(f"{quoted(text)} {TWO_CLOCKS}")
    else:
        number, unit, currency = _spelled_number(text, kind, notation)
        if currency:
            notation.currencies.setdefault(currency, cell)
    if not abs(number) <= limits.NUMBER:
        shown = quoted(cell) if isinstance(cell, str | float) else "the number"
        raise CellError(f"{shown} is beyond {limits.NUMBER:,.0f}, the largest number read. Use a larger unit.")
    return _in_range(_scaled(float(number), unit or notation.unit, kind) + 0.0, cell, kind)


def _spelled_number(text: str, kind: Kind, notation: Notation) -> tuple[float, str, str]:
    """The number in text such as `-1.234,50 €/h`, its unit and its currency."""
    plain = text[:100].translate(_PLAIN_SIGNS).lower()
    if kind in MONEY and plain.strip("- ") in CURRENCIES and "-" in plain:
        return 0.0, "", CURRENCIES[plain.strip("- ")]  # Zero, as accountants show it.
    if kind == "minutes":
        plain = plain.removesuffix("?")  # How scheduling programs mark an estimate.
        if re.fullmatch(r"[\d.,]+ ?e?(d|dys?|days?|w|wks?|weeks?|mo|mons?|months?)", plain):
            raise CellError(f"{quoted(text)} does not say how many hours are worked. Write it in minutes or hours.")
    if kind in MONEY:
        plain = re.sub(r"(?<=\d)[.,]-(?!\d)", "", plain)
    match = _NUMBER.fullmatch(plain) if len(text) <= 100 else None
    if match:
        around = (match["before"] + match["after"]).replace(" ", "")
        signs = re.sub(r"[^-+()]", "", around)
        word = re.sub(r"[-+()]", "", around).removesuffix(".")
        word, per_hour = re.subn(r"(/|per)(h|hr|hour)$", "", word) if kind == "rate" else (word, 0)
        known = (
            CURRENCIES if kind in MONEY else MINUTES_IN if kind == "minutes" else {"%"} if kind == "share" else PIECES
        )
        digits = _plain_digits(match["digits"], text, notation)
        if digits and signs in ("", "+", "-", "()") and (not word or word in known):
            number = float(digits + (match["power"] or "")) * (-1 if signs in ("-", "()") else 1)
            return (number, "h" if per_hour else "", CURRENCIES.get(word, "")) if kind in MONEY else (number, word, "")
    example = {"share": "0.95 or 95%", "limit": "12, or the word unlimited", "count": "12"}.get(kind, "12 or 1.5")
    raise CellError(f"{quoted(text)} is not a number that this column can hold. Write one like {example}.")


def _plain_digits(digits: str, text: str, notation: Notation) -> str | None:
    marks = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(digits)]
    if _TWO_WAYS.fullmatch(digits):
        marks = list(notation.shown_mark() or ("." if notation.decimal_point and "." in digits else ""))
        if len(marks) != 1:
            whole, decimal = re.sub(r"\D", "", digits), digits.replace(",", ".")
            other = digits.rstrip("0").rstrip(".,") if digits.endswith("0") else f"{digits}0"
            raise CellError(
                f"{quoted(text)} could be {whole} or {float(decimal):g}. Write {whole}, or {other} for the other."
            )
    return re.sub(rf"[^\d{marks[0]}]", "", digits).replace(",", ".") if marks else None


def decimal_mark_shown(cell: Cell) -> str:
    """The decimal mark that a cell proves its table to use, or ""."""
    match = (
        _NUMBER.fullmatch(cell.translate(_PLAIN_SIGNS).lower()) if isinstance(cell, str) and len(cell) <= 100 else None
    )
    marks = [mark for mark, pattern in _WITH_MARK.items() if match and pattern.fullmatch(match["digits"])]
    # A workbook's percentages are spelt by this program, and prove nothing.
    return marks[0] if len(marks) == 1 and not str(cell).endswith("%") else ""


def _scaled(number: float, unit: str, kind: Kind) -> float:
    if unit == "%":
        return float(Decimal(repr(number)) / 100)
    if unit == "?" and number:
        raise CellError(f"{number:g} {NO_UNIT}")
    if unit in MINUTES_IN:
        factor = 60 / MINUTES_IN[unit] if kind == "rate" else MINUTES_IN[unit]
        return float(Fraction(repr(number)) * factor)
    return number


def _in_range(number: float, cell: Cell, kind: Kind) -> float:
    shown = quoted(cell.strip() if isinstance(cell, str) else f"{number:.15g}")
    if number < 0 and kind not in ("signed money", "signed number"):
        remedy = " Income goes in a price, or in an item's value." if kind in MONEY else ""
        raise CellError(f"{shown} is negative. Write 0 or more.{remedy}")
    if kind == "share" and number > 1:
        raise CellError(f"{shown} is more than 1. Write a share like 0.95 or 95%.")
    if kind == "count":
        if abs(number - round(number)) > 1e-9:
            raise CellError(f"{shown} is not a whole number. Round it to whole units.")
        return round(number)
    return number
