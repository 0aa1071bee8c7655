"""The `done` column of the supply table."""

from collections.abc import Sequence

from takeapart.errors import Place
from takeapart.phrases import did_you_mean, quoted
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet
from takeapart.tables.cells.spellings import Names
from takeapart.tables.findings import Findings


class DoneSteps:
    def __init__(self, sheets: Sequence[TeardownSheet], findings: Findings) -> None:
        self.sheets, self.findings = {sheet.product: sheet for sheet in sheets}, findings
        self._known: dict[str, tuple[Names, Precedence]] = {}

    def read(self, item: str, cell: str | None, place: Place) -> tuple[str, ...]:
        """The steps in the sheet's order. Some order of work must give just these."""
        if cell is None:
            return ()
        if item not in self.sheets:
            remedy = did_you_mean(
                item, self.sheets, "Leave the cell blank, or give the half-opened unit a name of its own."
            )
            self.findings.error(
                f"{quoted(item)} has no teardown sheet, so {quoted(cell)} names no step. {remedy}", place
            )
            return ()
        steps, (names, precedence) = self.sheets[item].steps, self._sheet(item)
        errors = len(self.findings.errors)
        done = names.find_all([name for (name,) in names.split(cell)], place, item)
        if len(self.findings.errors) == errors and (stuck := precedence.stuck(done)):
            step, group = stuck
            first = " or ".join(quoted(steps[earlier].name) for earlier in group)
            if set(done).isdisjoint(group):
                message = (
                    f"{quoted(steps[step].name)} is done, but {first} must come first and is not. Add it to the list."
                )
            else:
                message = (
                    f"no order of work gives these steps: {quoted(steps[step].name)} waits for {first}, "
                    "which cannot come first. Add the step that opened the way."
                )
            self.findings.error(message, place)
        return tuple(steps[step].name for step in done)

    def _sheet(self, item: str) -> tuple[Names, Precedence]:
        if item not in self._known:
            names = Names("step", self.findings)
            for step in self.sheets[item].steps:
                names.add(step.name, step.place)
            self._known[item] = names, Precedence.of(self.sheets[item])
        return self._known[item]
