"""The contract as a plain integer program, with a count for every way that a unit can be opened.

It covers the amounts that the enumeration does not try. Only the solver is shared with the product.
"""

from collections import defaultdict

import highspy
from contract import Contract, number, order_score

MOST = 2000  # More of an item than any best plan of the tests holds.


def way_program(tables, at_least=None, most_unopened=None):
    """(amount short, net cost) of the best plan.

    Given what each order gets `at_least`, and the `most_unopened` by item and period, it is the least net cost of such
    plans instead, or None.
    """
    terms, highs = Contract(tables), highspy.Highs()
    for name, value in {
        "output_flag": False,
        "mip_rel_gap": 0,
        "mip_feasibility_tolerance": 1e-9,
    }.items():
        highs.setOptionValue(name, value)
    zero = highs.addVariable(0, 0) * 1.0
    balance, short, cost = defaultdict(lambda: zero), zero, zero

    def amount(whole=True, most=MOST):
        return (
            highs.addVariable(
                0, float(most), type=highspy.HighsVarType.kInteger if whole else highspy.HighsVarType.kContinuous
            )
            * 1.0
        )

    def do(count, effect):
        nonlocal cost
        cost = cost + float(effect[1]) * count
        for key, each in effect[0].items():
            balance[key] = balance[key] + float(each) * count

    def taken(item, period):
        amounts = {name: amount(name not in terms.divisible) for name in terms.stand_ins(item)}
        for name, count in amounts.items():
            do(count, ({(name, period): -1}, 0))
        return sum(amounts.values(), zero)

    for place, row in enumerate(terms.demand):
        row = row | {"quantity": MOST} if row["quantity"] == "unlimited" else row
        highs.addConstr((delivered := taken(row["item"], row.get("period"))) <= float(row["quantity"]))
        if at_least:
            highs.addConstr(delivered >= at_least[place] - 1e-8)
        none, one = order_score(row, 0), order_score(row, 1)
        short, cost = (
            total + float(a) + float(b - a) * delivered for total, a, b in zip((short, cost), none, one, strict=True)
        )
    for period, following in zip(terms.periods, [*terms.periods[1:], None], strict=True):
        for item, rows in terms.builds.items():
            do(count := amount(), terms.build_effect(item, period))
            for row in rows:
                highs.addConstr(taken(row["part"], period) == float(number(row, "quantity", 1)) * count)
        for item in terms.order:
            on_hand, offers = terms.supply_in(item, period)
            do(zero + 1, ({(item, period): on_hand}, 0))
            for row in offers:
                do(
                    amount(most=MOST if row["quantity"] == "unlimited" else row["quantity"]),
                    ({(item, period): 1}, row["cost"]),
                )
            opened = rests = zero
            for way in terms.ways[item]:
                count = amount()
                if item in terms.divisible:
                    chosen, fraction = amount(most=1), amount(False, 1)
                    highs.addConstr(fraction <= chosen)
                    count, rests = count + fraction, rests + chosen
                do(count, terms.effect(item, way, period))
                opened = opened + count
            do(setup := amount(most=1), ({}, terms.figure(item, "setup_cost")))
            cleared, carried = amount(False), amount(False, MOST * bool(following and item not in terms.half_done))
            do(opened + cleared + carried, ({(item, period): -1}, 0))
            do(cleared, ({}, -terms.figure(item, "value")))
            do(carried, ({(item, following): 1} if following else {}, terms.figure(item, "holding_cost")))
            highs.addConstr(opened <= MOST * setup)
            highs.addConstr(cleared + carried + MOST * rests <= MOST)
            short = short + cleared * float(terms.items[item].get("must_open") == "yes")
            if most_unopened is not None and terms.items[item].get("must_open") == "yes":
                highs.addConstr(cleared <= most_unopened.get((item, period), 0) + 1e-8)
    for key, total in balance.items():
        highs.addConstr(total <= float(terms.benches[key[1:]]["minutes"]) if key[0] == "minutes" else total == 0)

    if at_least:
        highs.minimize(cost)
        return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
    highs.minimize(short)
    highs.addConstr(short <= (least := highs.getObjectiveValue()) + 1e-7)
    highs.minimize(cost)
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return least, highs.getObjectiveValue()
