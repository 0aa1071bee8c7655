"""The names of one kind, each in its first spelling, and lists of them in a cell."""

from collections.abc import Iterator, Sequence

import numpy as np

from takeapart.arrays import Ints
from takeapart.errors import Place
from takeapart.phrases import did_you_mean, listed_in_quotes, quoted
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.table_rows import Rows
from takeapart.tables.cells.values import is_not_applicable
from takeapart.tables.findings import Findings


class Names:
    """Numbers the names of one kind. The first spelling met is kept."""

    def __init__(self, kind: str, findings: Findings) -> None:
        self.kind = kind
        self.findings = findings
        self.spellings: list[str] = []
        self.places: list[Place] = []
        self._by_spelling: dict[str, int] = {}
        self._by_key: dict[str, int] = {}
        self._like_lists: list[str] = []

    def __len__(self) -> int:
        return len(self.spellings)

    def __iter__(self) -> Iterator[str]:
        return iter(self.spellings)

    def __contains__(self, name: str) -> bool:
        return name in self._by_spelling or name_key(name) in self._by_key

    def __getitem__(self, number: int) -> str:
        return self.spellings[number]

    def add(self, name: str, place: Place) -> int:
        number = self._by_spelling.get(name)
        if number is None:
            new = len(self.spellings)
            number = self._by_spelling[name] = self._by_key.setdefault(name_key(name), new)
            if number == new:
                self.spellings.append(name)
                self.places.append(place)
                if "," in name or "\n" in name:
                    self._like_lists.append(name)
            else:
                self.findings.note(same_name(name, self[number], self.kind), place)
        return number

    def kept(self, name: str, place: Place) -> str:
        """Adds a name, and gives the spelling that is kept."""
        return self.spellings[self.add(name, place)]

    def add_column(self, rows: Rows, column: str) -> Ints:
        """The number of each row's name, or -1 where it is blank."""
        coded = rows.columns[column]
        numbers = [
            -1 if name is None or row < 0 else self._by_spelling.get(name) or self.add(name, rows.place(row, column))
            for name, row in zip(coded.values, coded.first_rows().tolist(), strict=True)
        ]
        return np.array(numbers, np.int64)[coded.codes]

    def find(self, name: str, place: Place, owner: str) -> int | None:
        """The number of a name that must be known already."""
        if name in self:
            return self.add(name, place)
        remedy = did_you_mean(name, self, f"It has {listed_in_quotes(self)}.")
        self.findings.error(f"{quoted(owner)} has no {self.kind} {quoted(name)}. {remedy}", place)
        return None

    def split(self, cell: str | None, choices: bool = False) -> list[list[str]]:
        """`a; b | c` as [[a], [b, c]]. Commas and line breaks do for `;` where the names leave no doubt."""
        if cell is None or cell in self:
            return [[cell]] if cell else []
        if cell.casefold() == "none" or is_not_applicable(cell):
            return []
        entries = _pieces(cell, ";")
        for mark in ("\n", ","):
            if mark in cell and not any(mark in name and name_key(name) in name_key(cell) for name in self._like_lists):
                entries = [piece for entry in entries for piece in _pieces(entry, mark)]
        groups = [_pieces(entry, "|") if choices and entry not in self else [entry] for entry in entries]
        return [group for group in groups if group]

    def find_all(self, names: Sequence[str], place: Place, owner: str) -> tuple[int, ...]:
        found = (self.find(name, place, owner) for name in names)
        return tuple(sorted({number for number in found if number is not None}))


def same_name(name: str, kept: str, kind: str) -> str:
    return f"{quoted(name)} is taken as the {kind} {quoted(kept)}, as they differ only in case or spacing."


def _pieces(text: str, mark: str) -> list[str]:
    return [piece.strip() for piece in text.split(mark) if piece.strip()]
