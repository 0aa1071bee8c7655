"""Names for a model's parts, for the items that they are, and for its subassemblies."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from takeapart.tables.cad.meshes import Mesh
from takeapart.tables.cad.placing import Component
from takeapart.tables.cells.names import name_key

# What exporters write where the designer gave no name.
_NO_NAME = re.compile(
    r"[\W_]*|\*.*|=>.*|nauo\d*|none|unknown|unnamed|untitled|solid|compound|n/?a|next assembly.*|open cascade.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Named:
    meshes: list[Mesh]
    parts: list[str]
    items: list[str]  # For each part. With no name in the model, it is the first like part's own.
    unnamed: list[bool]
    subassemblies: list[tuple[str, frozenset[int]]]


class UniqueNames:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*map(name_key, taken)}

    def numbered(self, name: str) -> str:
        number = 1
        while name_key(f"{name} {number}") in self._taken:
            number += 1
        return self.add(f"{name} {number}")

    def add(self, name: str) -> str:
        found, number = name, 1
        while name_key(found) in self._taken:
            found = f"{name} ({(number := number + 1)})"
        self._taken.add(name_key(found))
        return found


def readable(name: str) -> str:
    """Blank for what is no name. A list in a cell is split at ; and |, so no name may hold them."""
    name = " ".join("".join(c if c.isprintable() else " " for c in re.sub("[;|]", ",", name)).split())[:200]
    return "" if _NO_NAME.fullmatch(name) or "\ufffd" in name else name


def name_parts(whole: Component) -> Named:
    owners = [component for component in whole.walk() for _ in component.solids]
    meshes = [solid for component in whole.walk() for solid in component.solids]
    is_part = [len(owner.solids) == 1 and not owner.components for owner in owners]
    products = [readable(owner.product) * alone for owner, alone in zip(owners, is_part, strict=True)]
    offered = [[*map(_occurrence_name, owner.names)] * alone for owner, alone in zip(owners, is_part, strict=True)]
    parts = _part_names(offered, products)
    unique, items = UniqueNames(), list[str]()
    for at, product in enumerate(products):
        like = (k for k in range(at) if products[k] == product and meshes[k].is_like(meshes[at]))
        first = next(like, None)
        items.append(unique.add(product or parts[at]) if first is None else items[first])
    number = {solid: at for at, solid in enumerate(meshes)}
    subassemblies = [
        (name, frozenset(number[solid] for inner in component.walk() for solid in inner.solids))
        for component in whole.walk()
        if (name := next(filter(None, map(readable, (component.product, *component.names))), ""))
    ]
    groups = [(name, members) for name, members in subassemblies if 1 < len(members) < len(meshes)]
    return Named(meshes, parts, items, [not product for product in products], groups)


def _occurrence_name(name: str) -> str:
    """Digits alone are a part number for a product, but only a counter for an occurrence."""
    return "" if name.isdecimal() else readable(name)


def _part_names(offered: list[list[str]], products: list[str]) -> list[str]:
    """The occurrence's name where no other has it, or else the product's, numbered if there are several."""
    uses = Counter(key for names in offered for key in {*map(name_key, names)})
    own = [next((name for name in names if name and uses[name_key(name)] == 1), "") for names in offered]
    unique, copies = UniqueNames(own), Counter(map(name_key, products))
    return [
        name
        or (unique.add(product) if product and copies[name_key(product)] == 1 else unique.numbered(product or "part"))
        for name, product in zip(own, products, strict=True)
    ]
