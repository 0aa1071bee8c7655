"""Names for generated subassemblies and splits. They depend on the parts' names alone, not on row order."""

import re
from collections import Counter

from takeapart.problem.products import Assembly

Parts = frozenset[int]


class PieceNames:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._all = frozenset(range(len(assembly.parts)))
        self._items = {piece.parts: piece.item for piece in assembly.pieces}
        in_order = sorted(self._all, key=lambda part: _natural(assembly.parts[part]))
        self._rank = {part: rank for rank, part in enumerate(in_order)}

    def listed(self, parts: Parts) -> tuple[str, ...]:
        return tuple(self._assembly.parts[part] for part in sorted(parts, key=self._rank.__getitem__))

    def piece(self, parts: Parts) -> str:
        """The item that these parts are, or else what is left of the product."""
        return self._items.get(parts) or self._described(parts)

    def coming_off(self, one: Parts, other: Parts) -> Parts:
        return min(one, other, key=lambda parts: (len(parts), min(map(self._rank.__getitem__, parts))))

    def split(self, one: Parts, other: Parts) -> str:
        off = " + ".join(map(_quoted, self.listed(self.coming_off(one, other))))
        return f"take {off} off {self._described(one | other)}"

    def briefly(self, parts: Parts) -> str:
        """For a fitter: a subassembly with no name goes by its main part, the one with the most joints in it."""
        if len(parts) <= 2:
            return (
                self._items[parts] if len(parts) > 1 and parts in self._items else " with ".join(self._by_size(parts))
            )
        return self._items.get(parts) or f"{self._by_size(parts)[0]} with its {len(parts) - 1} parts"

    def _by_size(self, parts: Parts) -> list[str]:
        def joints(inside: bool) -> Counter[int]:
            return Counter(e for j in self._assembly.joints if not inside or parts.issuperset(j.ends) for e in j.ends)

        own, anywhere = joints(True), joints(False)
        return [self._assembly.parts[k] for k in sorted(parts, key=lambda k: (-own[k], -anywhere[k], self._rank[k]))]

    def off_in(self, name: str, piece: Parts) -> Parts | None:
        """What comes off this piece in the split of that name, if it is one of this piece's."""
        start, end = "take ", f" off {self._described(piece)}"
        if not (name.startswith(start) and name.endswith(end)):
            return None
        named = f" + {name[len(start) : -len(end)]} + "
        off = frozenset(part for part in piece if f" + {_quoted(self._assembly.parts[part])} + " in named)
        return off if off and off < piece and self.split(off, piece - off) == name else None

    def _described(self, parts: Parts) -> str:
        product, missing = self._assembly.product, self._all - parts
        if not missing:
            return product
        if len(missing) < len(parts):
            return f"{product} without {', '.join(map(_quoted, self.listed(missing)))}"
        return f"{product} ({', '.join(map(_quoted, self.listed(parts)))})"


def _quoted(part: str) -> str:
    """So that a part called `a, b` is not taken for two."""
    return f'"{part}"' if ", " in part or " + " in part else part


def _natural(name: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts `part 2` before `part 10`."""
    chunks = re.split(r"([0-9]+)", name.casefold())
    return [(len(chunk) if number % 2 else 0, chunk) for number, chunk in enumerate(chunks)], name
