"""The small random problems with numbers from 0.001 to 1e9, and the same problem said in other ways."""

import copy
from decimal import Decimal

from hypothesis import strategies as st
from problems import mixed_problems, real_units

MONEY = ("cost", "price", "penalty", "value", "remains", "holding_cost", "setup_cost", "teardown_cost", "rate")
MINUTES = ("minutes", "teardown_minutes")
FINE_YIELDS = (0.001, 0.333, 0.857142857, 0.93, 0.999999)
LIMITS = (9_999, 99_999, 999_999, 10_000_000, 999_999_999, "unlimited")
WORK_KEYS = {"operations": "operation", "steps": "step", "builds": "product"}

ordinary_problems = st.one_of(
    mixed_problems(), mixed_problems(periods=(1, 2, 3)), real_units(), real_units(periods=(1, 2))
)


def wide_number(random, whole=False):
    """Each order of magnitude is as likely as any other."""
    number = float(f"{10 ** random.uniform(0 if whole else -3, 9):.{random.choice([1, 1, 2, 3, 6])}g}")
    return round(number) if whole else number


def widened(tables, random):
    """In some a single cell is wide, and in some nearly all. Some have large lots and ordinary prices."""
    tables = copy.deepcopy(tables)
    money, amounts, recipes = (random.choice([0, 0.1, 0.3, 0.9]) for _ in range(3))
    lot = random.choice([1, 1, 10 ** random.randint(1, 8)])
    for table, rows in tables.items():
        own = {}  # The rows of one operation, step or build must agree on its own cells.
        for number, row in enumerate(rows):
            work = (row.get("product"), row[WORK_KEYS[table]]) if table in WORK_KEYS else number
            for column, value in row.items():
                stock = (table, column) in (("supply", "quantity"), ("demand", "quantity"), ("resources", "minutes"))
                if isinstance(value, str):
                    continue
                if stock:
                    whole = not value % 1 and random.random() < 0.8
                    value = wide_number(random, whole) if random.random() < amounts else min(value * lot, 10**9)
                elif column in MONEY and random.random() < money:
                    value = wide_number(random) * (-1 if value < 0 else 1)
                elif column in (*MINUTES, "quantity") and random.random() < recipes / 3:
                    value = wide_number(random, whole=column == "quantity" and random.random() < 0.5)
                elif column == "yield" and random.random() < recipes:
                    value = random.choice(FINE_YIELDS)
                shared = column in ("cost", "minutes") or (table, column) == ("builds", "yield")
                row[column] = own.setdefault((work, column), value) if shared else value
    return tables


def shuffled(tables, random):
    """A test's own cells stand on its first row, so those rows keep their order."""
    return {name: rows if name == "grades" else random.sample(rows, len(rows)) for name, rows in tables.items()}


def in_other_money(tables, factor):
    def cell(column, value):
        return float(Decimal(str(value)) * Decimal(str(factor))) if column in MONEY else value

    return {name: [{k: cell(k, v) for k, v in row.items()} for row in rows] for name, rows in tables.items()}


def dearest(tables):
    return max((abs(row[k]) for rows in tables.values() for row in rows for k in MONEY if k in row), default=0)


def limits(tables):
    """The cells that only limit: offers, optional orders and hours, each as (table, row, column)."""
    offers = [("supply", k, "quantity") for k, row in enumerate(tables["supply"]) if "cost" in row]
    optional = (k for k, row in enumerate(tables["demand"]) if row.get("optional") == "yes" and "penalty" not in row)
    hours = [("resources", k, "minutes") for k, row in enumerate(tables.get("resources", [])) if "minutes" in row]
    return [*offers, *(("demand", k, "quantity") for k in optional), *hours]


def with_limits(tables, cells, limit):
    """A fraction stays, since it makes its item divisible. So does a limit that is higher already."""
    tables = copy.deepcopy(tables)
    for table, row, column in cells:
        old = tables[table][row][column]
        if old != "unlimited" and not old % 1 and (limit == "unlimited" or limit > old):
            tables[table][row][column] = limit
    return tables
