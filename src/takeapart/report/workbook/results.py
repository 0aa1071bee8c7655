"""The sheet that the bench fills in."""

from takeapart.plan import Plan
from takeapart.report.workbook.sheets import Sheet, sheet_of
from takeapart.results.sheet import blank_results
from takeapart.tables import schema


def results_sheet(plan: Plan) -> Sheet:
    columns = [column.name for column in schema.RESULTS.columns]
    return sheet_of(" ".join(columns), (tuple(map(row.get, columns)) for row in blank_results(plan)))
