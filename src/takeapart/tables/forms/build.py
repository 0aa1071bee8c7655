"""From the rows of all tables to a checked `Problem`."""

import numpy as np

from takeapart.errors import Place
from takeapart.problem import Problem
from takeapart.tables.cells.periods import Period, order_periods
from takeapart.tables.forms.demand import read_demand
from takeapart.tables.forms.draft import Draft
from takeapart.tables.forms.hazards import check_hazard_names, marked_in_products
from takeapart.tables.forms.items import read_currency, read_item, values_in_steps
from takeapart.tables.forms.log import read_log
from takeapart.tables.forms.overrides import Overrides
from takeapart.tables.forms.products.bom import bill_operations, read_bills
from takeapart.tables.forms.products.builds import read_builds
from takeapart.tables.forms.products.grades import read_tests
from takeapart.tables.forms.products.joints import read_assemblies
from takeapart.tables.forms.products.matrix import read_matrix
from takeapart.tables.forms.products.operation_rows import check_unique_names, join_operations
from takeapart.tables.forms.products.operations import read_operations
from takeapart.tables.forms.products.steps import read_sheets
from takeapart.tables.forms.resources import read_resources
from takeapart.tables.forms.slips import warn_of_slips
from takeapart.tables.forms.structure import ProductStructure, build_links
from takeapart.tables.forms.substitutes import read_substitutes
from takeapart.tables.forms.supply import read_supply


def build_problem(draft: Draft, given_supply: Overrides, given_demand: Overrides) -> Problem:
    # Products come first, so that theirs is the spelling of a name that is kept.
    tables = [read_operations(rows, draft) for rows in draft.tables("operations")]
    tables += [read_matrix(rows, draft) for rows in draft.tables("matrix")]
    bills, sheets, assemblies = read_bills(draft), read_sheets(draft), read_assemblies(draft)
    tables.append(read_tests(draft))
    builds, substitutes = read_builds(draft), read_substitutes(draft)
    facts = draft.by_item("items", "item")
    tables.append(bill_operations(bills, facts, draft))
    check_unique_names(tables, draft)
    periods = read_periods(draft)
    supply = read_supply(draft, periods, sheets, given_supply)
    demand = read_demand(draft, periods, given_demand)
    resources = read_resources(draft, periods)
    structure = ProductStructure(tables, sheets, assemblies, build_links(builds, substitutes), draft)
    order = structure.order()
    hazardous, values = marked_in_products(draft), values_in_steps(draft)
    items = tuple(read_item(number, facts, hazardous, values, draft) for number in order)
    draft.findings.raise_errors()
    problem = Problem(
        items,
        supply,
        demand,
        resources,
        join_operations(tables, rank=np.argsort(np.array(order, np.int64))),
        sheets,
        assemblies,
        periods=tuple(period.label for period in periods) or ("",),
        builds=builds,
        substitutes=substitutes,
        currency=read_currency(draft),
        log=read_log(draft),
    )
    check_hazard_names(problem, facts, draft)
    draft.findings.raise_errors()
    warn_of_slips(problem, structure, facts, draft.findings)
    return problem


def read_periods(draft: Draft) -> dict[Period, int]:
    places: dict[Period, Place] = {}
    for table in ("supply", "demand", "resources"):
        for row in draft.rows(table):
            if row["period"] and row["period"] not in places:
                places[row["period"]] = row.place("period")
    return order_periods(places, draft.findings)
