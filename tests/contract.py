"""The contract from plain rows, in exact fractions: every way to open a unit. It shares no code with the product."""

from collections import Counter, defaultdict
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import combinations


def number(row, key, default=0):
    return Fraction(str(row[key])) if row.get(key) not in (None, "") else default


def listed(cell, separator=";"):
    return [name.strip() for name in (cell or "").split(separator) if name.strip()]


def subsets(things):
    return (frozenset(c) for size in range(len(things) + 1) for c in combinations(things, size))


def grouped(rows, key):
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def step_sets(rows):
    """Every set of steps that can be done in some order."""
    after = {name: [listed(g, "|") for g in listed(r[0].get("after"))] for name, r in grouped(rows, "step").items()}
    found = [frozenset()]
    for done in found:
        for step, groups in after.items():
            if all(done.intersection(group) for group in groups) and done | {step} not in found:
                found.append(done | {step})
    return found


def splits(joints, blocks=()):
    """Every piece that can be reached, with its splits as (halves, joints undone)."""
    ends = {j["joint"]: frozenset((j["part_a"], j["part_b"])) for j in joints}
    stops = {(b["part"], b["blocker"], b["direction"]) for b in blocks}
    stops |= {(other, part, {"+": "-", "-": "+"}[way[0]] + way[1:]) for part, other, way in stops}

    def held(piece):
        seen = {min(piece)}
        for _ in piece:
            seen = seen.union(*(pair for pair in ends.values() if pair <= piece and pair & seen))
        return seen == piece

    graph, waiting = {}, [frozenset().union(*ends.values())]
    while waiting:
        whole = waiting.pop()
        if whole in graph:
            continue
        graph[whole] = []
        for a in subsets(sorted(whole)):
            b = whole - a
            if min(whole) not in a or not b or not held(a) or not held(b):
                continue
            undone = [j for j in joints if ends[j["joint"]] & a and ends[j["joint"]] & b]
            early = any(ends[e] <= a or ends[e] <= b for j in undone for e in listed(j.get("after")))
            free = [way for _, _, way in stops if not any((p, q, way) in stops for p in a for q in b)]
            if not early and (free or not stops):
                graph[whole].append(((a, b), undone))
                waiting += a, b
    return graph


def stock_name(row):
    return " after ".join([row["item"], *sorted(listed(row.get("done")))])


def unit_ways(tables):
    """For each item, every way to open one unit: (rows of work, outputs as (item, quantity, yield), remains?)."""
    items = {row["item"]: row for row in tables.get("items", [])}
    ways, holds = defaultdict(list), defaultdict(set)

    def out(row, key):
        return row[key], number(row, "quantity", 1), number(row, "yield", 1)

    for rows in grouped(tables.get("operations", []), "operation").values():
        ways[rows[0]["input"]].append(([rows[0]], [out(r, "output") for r in rows], False))
    for parent, rows in grouped(tables.get("bom", []), "parent").items():
        own = items.get(parent, {})
        work = {
            "cost": own.get("teardown_cost"),
            "minutes": own.get("teardown_minutes"),
            "resource": own.get("resource"),
        }
        ways[parent].append(([work], [out(r, "child") for r in rows], False))
    for item, rows in grouped(tables.get("grades", []), "item").items():
        ways[item].append(([rows[0]], [(r["grade"], number(r, "share"), 1) for r in rows], False))
    for item, options in ways.items():
        holds[item] = {name for _, outputs, _ in options for name, _, _ in outputs}
    sheets, assemblies = (grouped(tables.get(name, []), "product") for name in ("steps", "joints"))
    named = {}
    for name, rows in sheets.items():
        holds[name] |= {r["releases"] for r in rows if r.get("releases")}
    for name, rows in assemblies.items():
        named[name] = {frozenset([j[end]]): (j[end], 1, 1) for j in rows for end in ("part_a", "part_b")}
        for row in grouped(tables.get("parts", []), "product")[name]:
            named[name][frozenset(listed(row["parts"]))] = out(row, "item")
        holds[name] |= {item for item, _, _ in named[name].values()}

    def made_of(pieces, parts):
        return {item for inner, (item, _, _) in pieces.items() if inner < parts}

    def marked_or_releasing(item, seen=()):
        inside = [*holds.get(item, ()), *(r["part"] for r in tables.get("builds", []) if r["product"] == item)]
        return items.get(item, {}).get("hazardous") == "yes" or any(bearing(one, seen) for one in inside)

    def bearing(item, seen=()):
        if item in seen:
            return False
        own = [made_of(pieces, parts) for pieces in named.values() for parts in pieces if pieces[parts][0] == item]
        return marked_or_releasing(item, (*seen, item)) or any(bearing(one, (*seen, item)) for one in set().union(*own))

    def sheet_ways(rows, before):
        for done in step_sets(rows):
            if before <= done and not any(bearing(r.get("releases")) for r in rows if r["step"] not in done):
                outputs = [out(r, "releases") for r in rows if r["step"] in done - before and r.get("releases")]
                yield [r[0] for step, r in grouped(rows, "step").items() if step in done - before], outputs, True

    for name, rows in sheets.items():
        ways[name] += sheet_ways(rows, frozenset())
    for row in tables.get("supply", []):
        if row.get("done"):
            ways[stock_name(row)] = list(sheet_ways(sheets[row["item"]], frozenset(listed(row["done"]))))
            holds[stock_name(row)] = {
                r["releases"] for r in sheets[row["item"]] if r.get("releases") and r["step"] not in listed(row["done"])
            }
    for name, rows in assemblies.items():
        graph = splits(rows, grouped(tables.get("blocks", []), "product")[name])
        hazardous = {
            part
            for parts, (item, _, _) in named[name].items()
            if marked_or_releasing(item) or (bearing(item) and not any(map(bearing, made_of(named[name], parts))))
            for part in parts
        }
        for pieces in _partitions(graph, max(graph, key=len)):
            if not any(piece & hazardous for piece in pieces if piece not in named[name]):
                undone = [j for j in rows if not any({j["part_a"], j["part_b"]} <= piece for piece in pieces)]
                ways[name].append((undone, [named[name][piece] for piece in pieces if piece in named[name]], True))
    return ways, holds, bearing


def _partitions(graph, piece):
    further = (x | y for (a, b), _ in graph[piece] for x in _partitions(graph, a) for y in _partitions(graph, b))
    return {frozenset([piece]), *further}


class Contract:
    """The tables as the manual words them: each item's ways, needs and terms."""

    def __init__(self, tables):
        self.ways, holds, bearing = unit_ways(tables)
        self.items = defaultdict(dict, {row["item"]: row for row in tables.get("items", [])})
        self.demand, self.builds = tables.get("demand", []), grouped(tables.get("builds", []), "product")
        self.supply, self.half_done = defaultdict(list), set()
        for row in tables.get("supply", []):
            self.supply[name := stock_name(row)].append(row)
            if row.get("done"):
                self.half_done.add(name)
                remains, hazard = self.remains(row["item"]), any(map(bearing, holds[name]))
                self.items[name] = {"value": remains, "remains": remains, "must_open": "yes" * hazard}
        dated = (row for name in ("supply", "demand", "resources") for row in tables.get(name, []))
        self.periods = sorted({row["period"] for row in dated if row.get("period")}) or [None]
        resources = tables.get("resources", [])
        self.benches = {(r["resource"], t): r for r in resources for t in self.periods if r.get("period", t) == t}
        self.substitutes = grouped(tables.get("substitutes", []), "item")

        before = {name: set(inside) for name, inside in holds.items()}
        for name, rows in self.builds.items():
            for item in (item for row in rows for item in self.stand_ins(row["part"])):
                before.setdefault(item, set()).add(name)
        for name in (*self.supply, *(item for row in self.demand for item in self.stand_ins(row["item"]))):
            before.setdefault(name, set())
        self.order = list(TopologicalSorter({n: sorted(before[n]) for n in sorted(before)}).static_order())[::-1]

        keys = {"operations": "output", "bom": "child", "steps": "releases", "parts": "item", "grades": "grade"}
        keys |= {"supply": "item", "demand": "item", "builds": "part"}
        self.divisible = {name for name, rows in self.builds.items() if number(rows[0], "yield", 1) < 1}
        for table, key in keys.items():
            for row in tables.get(table, []):
                fraction = row.get("quantity") != "unlimited" and number(row, "quantity") % 1
                if fraction or number(row, "share", 1) < 1 or (table != "builds" and number(row, "yield", 1) < 1):
                    self.divisible.add(stock_name(row) if table == "supply" else row.get(key))
        for item in self.order:
            if item in self.divisible:
                self.divisible |= holds.get(item, set())

    def stand_ins(self, item):
        return list(dict.fromkeys([item, *(row["substitute"] for row in self.substitutes.get(item, ()))]))

    def figure(self, item, column):
        return number(self.items[item], column)

    def remains(self, item):
        return number(self.items[item], "remains", min(self.figure(item, "value"), 0))

    def effect(self, item, way, period):
        """What one unit done this way adds to stock and to limited hours, and what it costs."""
        work, outputs, remains = way
        adds, cost = Counter(), -self.remains(item) if remains else 0
        for row in work:
            bench = row.get("resource") or next(iter(self.benches), [None])[0], period
            cost += number(row, "cost") + number(row, "minutes") * number(
                self.benches.get(bench, {}), "rate"
            ) / Fraction(60)
            if number(self.benches.get(bench, {}), "minutes", None) is not None:
                adds["minutes", *bench] += number(row, "minutes")
        for name, quantity, good in outputs:
            adds[name, period] += quantity * good
            cost += quantity * (1 - good) * max(0, -self.figure(name, "value"))
        return adds, cost

    def build_effect(self, item, period):
        own = self.builds[item][0]
        return self.effect(item, ([own], [(item, 1, number(own, "yield", 1))], False), period)

    def supply_in(self, item, period):
        """What is on hand, and the offers."""
        rows = [row for row in self.supply[item] if row.get("period", self.periods[0]) == period]
        return sum(number(row, "quantity") for row in rows if "cost" not in row), [row for row in rows if "cost" in row]


def order_score(row, delivered):
    """(short, cost) of an order."""
    lacking = number(row, "quantity") - delivered
    required = "penalty" not in row and row.get("optional") != "yes"
    return lacking * required, lacking * number(row, "penalty") - delivered * number(row, "price")
