"""What was really done, as the `log` table keeps it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class LogLine:
    """One step and output of a batch, a purchase or a delivery. docs/tables.md says what each field means."""

    plan: str
    item: str
    step: str
    done: float
    period: str = ""
    batch: str = ""
    output: str = ""
    planned: float | None = None
    expected: float | None = None
    good: float | None = None
    expected_minutes: float | None = None
    minutes: float | None = None
    joints: str = ""
    learnt: bool = False
