"""A program written against a release keeps working. Additions need no edit here, and a record is never edited."""

import json
from pathlib import Path

import pytest
from released.offers import arguments, lost, note_json, offered

RECORDS = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))

# The release gave null too where it saw that one more cannot be delivered. In these it gave a price by mistake.
CORRECTED = ".worth[].value: was ['number'], is ['null', 'number']"


@pytest.fixture(scope="module", params=RECORDS, ids=lambda record: record.name)
def then_and_now(request, tmp_path_factory):
    recorded = json.loads((request.param / "interface.json").read_bytes())
    return recorded, offered(request.param, tmp_path_factory.mktemp("released"))


def test_there_is_a_record():
    assert RECORDS


@pytest.mark.parametrize("section", ["names", "results", "flags", "commands", "routes"])
def test_all_that_was_offered_still_is(then_and_now, section):
    then, now = then_and_now
    gone = [fact for fact in lost(then[section], now[section]) if not fact.endswith(CORRECTED)]
    assert not gone, "\n".join(gone)


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, c=2, d=3, *, e=4: 0, True),
        (lambda a, b=1: 0, False),
        (lambda z, b=1, *, c=2: 0, False),
        (lambda a, d=3, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, b=5, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_arguments_may_only_be_added(now, kept):
    assert (not lost(arguments("f", lambda a, b=1, *, c=2: 0), arguments("f", now))) == kept


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ({"count": 2, "cost": 3, "new": ""}, True),
        ({"count": 2}, False),
        ({"count": 2.0, "cost": 1.5}, False),
        ({"count": True, "cost": 1.5}, False),
        ({"count": 2, "cost": "1.5"}, False),
        ({"count": 2, "cost": None}, False),
    ],
)
def test_keys_may_only_be_added(line, kept):
    then, now = {}, {}
    note_json(then, "", {"lines": [{"count": 1, "cost": 1.5}]})
    note_json(now, "", {"lines": [line]})
    assert (not lost(then, now)) == kept
