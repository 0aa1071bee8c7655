"""The sheet that the bench fills in."""

from takeapart.plan import Plan
from takeapart.report.workbook.sheets import Sheet


def results_sheet(plan: Plan) -> Sheet:
    return Sheet(("batch", "item", "step", "output", "planned", "done", "expected", "good", "minutes"), [])
