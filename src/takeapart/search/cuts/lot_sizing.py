"""Lot-sizing cuts: a set-up serves no more than the demand after it, and opens no more than arrived before."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from takeapart.arrays import Flags, Floats, Ints, sums
from takeapart.model.matrix import Column
from takeapart.model.program import Program
from takeapart.search.cuts.cut import Cut, Inflows

DEPTH = 3  # Levels of a product that one cut looks up through.
WINDOW = 16  # Periods that one cut spans.
Terms = list[tuple[Ints, Floats]]


@dataclass(eq=False)
class Source:
    """The columns through which an item comes from one other item, or is bought."""

    columns: Ints
    values: Floats
    periods: Ints
    setups: Ints | None
    owner: int
    most: float  # Of the item from one unit of the owner.


@dataclass(eq=False)
class Stock:
    """An item's ways in, at `ratio` units of the wanted part for each of its own."""

    item: int
    ratio: float
    sources: list[tuple[Source, "Stock | None"]] = field(default_factory=list)


Choices = dict[tuple[Stock, Source], tuple[Flags, Flags]]  # By window: periods capped by a set-up; taken a level up.
Higher = dict[tuple[Stock, Source], Flags]


class LotSizing:
    def __init__(self, program: Program) -> None:
        self.program = program
        periods = program.periods
        self.setups = dict(zip(program.setup_items.tolist(), program.setup.T, strict=True))
        self.inflows = Inflows(program, range(len(program.problem.items)) if self.setups else ())
        self._sources: dict[int, list[Source]] = {}
        wanted = [item for item in np.flatnonzero(program.wanted.any(axis=0)).tolist() if item in self.inflows.items]
        self.wanted = [self._stock(item, 1.0, DEPTH) for item in wanted]
        self.opened = [self._stock(item, 1.0, DEPTH) for item in self.setups if item in self.inflows.items]
        windows = np.array([(k, last) for k in range(periods) for last in range(k, min(periods, k + WINDOW))])
        self.first = windows[:, 0]
        self.inside = (np.arange(periods) >= windows[:, :1]) & (np.arange(periods) <= windows[:, 1:])
        short = np.delete(program.short, list(program.order_takes))
        owners, when = program.owner.values[short], program.period.values[short]
        self.shorts = {item: (short[owners == item], when[owners == item]) for item in wanted}

    def _stock(self, item: int, ratio: float, depth: int) -> Stock:
        if item not in self._sources:
            self._sources[item] = list(self._find_sources(item))
        stock = Stock(item, ratio)
        for source in self._sources[item]:
            further = depth > 1 and source.most and source.owner in self.inflows.items and len(self._sources[item]) < 12
            stock.sources.append(
                (source, self._stock(source.owner, ratio * source.most, depth - 1) if further else None)
            )
        return stock

    def _find_sources(self, item: int) -> Iterator[Source]:
        program = self.program
        columns, values = map(
            np.concatenate, zip(*(self.inflows.of(item, t) for t in range(program.periods)), strict=True)
        )
        real = ~np.isin(program.kind.values[columns], (Column.SHORT, Column.CARRY)) & (
            program.upper.values[columns] > 0
        )
        columns, values = columns[real], values[real]
        owners = program.owner.values[columns]
        for owner in np.unique(owners).tolist():
            own, bought = owners == owner, owner == item
            most = 0.0 if bought else program.bounds.contents[owner][item].most
            setups = None if bought else self.setups.get(owner)
            yield Source(columns[own], values[own], program.period.values[columns[own]], setups, owner, most)

    def broken_by(self, x: Floats) -> list[Cut]:
        cuts = [cut for stock in self.wanted for cut in self._demand_cuts(stock, x)]
        return cuts + [cut for stock in self.opened for cut in self._supply_cuts(stock, x)]

    def _flow(self, source: Source, x: Floats) -> Floats:
        return sums(source.periods, source.values * x[source.columns], self.program.periods)

    def _carried_in(self, item: int, x: Floats) -> Floats:
        """Into each window."""
        carried = np.zeros(self.program.periods)
        if self.program.periods > 1:
            carried[1:] = x[self.program.carry[:, item]]
        return carried.take(self.first)

    def _demand_cuts(self, stock: Stock, x: Floats) -> Iterator[Cut]:
        """What is delivered in some periods was in stock before them, or came in by one of the ways."""
        wanted = self.program.wanted[:, stock.item]
        shorts, when = self.shorts[stock.item]
        delivered = wanted - np.bincount(when, x[shorts], len(wanted))
        served = self.inside & (delivered > 1e-6)
        for turn in range(3):
            ahead = np.cumsum((served * wanted)[:, ::-1], axis=1)[:, ::-1] * self.inside
            cover, set_up, choices = self._cover(stock, x, ahead)
            if turn < 2:  # A period is worth counting only if it gets more than its share of the set-ups.
                served = self.inside & (delivered > wanted * np.cumsum(set_up, axis=1) + 1e-6)
        total = served @ wanted
        depth = (served @ delivered - cover) / np.sqrt(np.maximum(total, 1.0) * wanted.max())
        for window in _deepest(depth, served):
            counted = shorts[served[window, when]]
            terms: Terms = [(counted, np.ones(len(counted)))]
            fixed = self._cover_terms(stock, window, ahead[window], choices, terms)
            yield _cut(terms, total[window] - fixed)

    def _cover(self, stock: Stock, x: Floats, ahead: Floats) -> tuple[Floats, Floats, Choices]:
        """By window: the least that the ways in can be said to give, the set-ups it counts on, and how."""
        supplied = np.minimum(stock.ratio * self.program.supplied[:, stock.item], ahead)
        cover = stock.ratio * self._carried_in(stock.item, x) + supplied.sum(axis=1)
        set_up = np.zeros(ahead.shape)
        choices: Choices = {}
        for source, above in stock.sources:
            flow = stock.ratio * self._flow(source, x) * (ahead > 0)
            setups = np.zeros(len(flow[0])) if source.setups is None else x[source.setups]
            by_setup = (ahead * setups <= flow) & (ahead > 0) & (source.setups is not None)
            own, counted = np.where(by_setup, ahead * setups, flow).sum(axis=1), by_setup * setups
            higher = np.zeros(len(own), np.bool_)
            if above:
                other, other_set_up, other_choices = self._cover(above, x, ahead)
                higher = other < own - 1e-9
                own, counted = np.minimum(own, other), np.where(higher[:, None], other_set_up, counted)
                choices |= other_choices
            choices[stock, source] = by_setup, higher
            cover, set_up = cover + own, set_up + counted
        return cover, set_up, choices

    def _cover_terms(self, stock: Stock, window: int, ahead: Floats, choices: Choices, terms: Terms) -> float:
        """Adds one window's cover to the terms, and returns its constant."""
        fixed = float(np.minimum(stock.ratio * self.program.supplied[:, stock.item], ahead).sum())
        if self.first[window]:
            terms.append((self.program.carry[self.first[window] - 1, [stock.item]], np.array([stock.ratio])))
        for source, above in stock.sources:
            by_setup, higher = (choice[window] for choice in choices[stock, source])
            if above and higher:
                fixed += self._cover_terms(above, window, ahead, choices, terms)
                continue
            flowing = ((ahead > 0) & ~by_setup)[source.periods]
            terms.append((source.columns[flowing], stock.ratio * source.values[flowing]))
            if source.setups is not None:
                terms.append((source.setups[by_setup], ahead[by_setup]))
        return fixed

    def _supply_cuts(self, stock: Stock, x: Floats) -> Iterator[Cut]:
        """What is opened in some periods was in stock before them, or arrived by a period with a set-up."""
        program = self.program
        place = int(np.searchsorted(program.setup_items, stock.item))
        opened, setups = program.opened[:, place], program.setup[:, place]
        chosen = self.inside & (x[opened] > 1e-6)
        for turn in range(3):
            weight = np.cumsum((chosen * x[setups])[:, ::-1], axis=1)[:, ::-1] * self.inside
            cover, arriving, choices = self._arrivals(stock, x, weight)
            arrived = np.cumsum(arriving * self.inside, axis=1)
            if turn < 2:
                chosen = self.inside & (x[opened] > arrived * x[setups] + 1e-6)
        depth = (chosen @ x[opened] - cover) / np.maximum((arrived * chosen).max(axis=1), 1.0)
        for window in _deepest(depth, chosen):
            at = chosen[window]
            terms: Terms = [(opened[at], -np.ones(at.sum())), (setups[at], arrived[window, at])]
            self._arrival_terms(stock, window, choices, terms)
            yield _cut(terms, 0.0)

    def _arrivals(self, stock: Stock, x: Floats, weight: Floats) -> tuple[Floats, Floats, Higher]:
        """By window: the least that can be said to be there, the fixed arrivals it counts on, and how."""
        arriving = stock.ratio * self.program.supplied[:, stock.item] * self.inside
        cover = stock.ratio * self._carried_in(stock.item, x) + (arriving * weight).sum(axis=1)
        choices: Higher = {}
        for source, above in stock.sources:
            own = stock.ratio * (self.inside @ self._flow(source, x))
            higher = np.zeros(len(own), np.bool_)
            if above:
                other, other_arriving, other_choices = self._arrivals(above, x, weight)
                higher = other < own - 1e-9
                own, arriving = np.minimum(own, other), arriving + higher[:, None] * other_arriving
                choices |= other_choices
            choices[stock, source] = higher
            cover = cover + own
        return cover, arriving, choices

    def _arrival_terms(self, stock: Stock, window: int, choices: Higher, terms: Terms) -> None:
        if self.first[window]:
            terms.append((self.program.carry[self.first[window] - 1, [stock.item]], np.array([stock.ratio])))
        for source, above in stock.sources:
            if above and choices[stock, source][window]:
                self._arrival_terms(above, window, choices, terms)
            else:
                flowing = self.inside[window, source.periods]
                terms.append((source.columns[flowing], stock.ratio * source.values[flowing]))


def _cut(terms: Terms, lower: float) -> Cut:
    return Cut(np.concatenate([at for at, _ in terms]), np.concatenate([values for _, values in terms]), lower)


def _deepest(depth: Floats, periods: Flags) -> Iterator[int]:
    """The most broken windows that share no period."""
    depth = depth.copy()
    while depth[window := int(depth.argmax())] > 0.01:
        yield window
        depth[(periods & periods[window]).any(axis=1)] = depth[window] = 0.0
