"""Small made-up files with awkward sheets or numbers. Each folder's expected.json says what is right, and why."""

import json
from pathlib import Path

import pytest
from commands import run

INPUTS = sorted((Path(__file__).parent / "inputs").iterdir())


@pytest.mark.parametrize("folder", INPUTS, ids=lambda folder: folder.name)
def test_input(folder, monkeypatch):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    monkeypatch.chdir(folder / "files")
    result = run(*expected["args"], "--json")
    assert (result.code == 2) == ("refusal" in expected), result.err
    for word in expected.get("refusal", expected.get("says", [])):
        assert word in result.err
    if result.code != 2:
        answer = json.loads(result.out)
        assert {key: answer[key] for key in expected["answer"]} == pytest.approx(expected["answer"])
        if "reasons" in expected:
            assert [row["reason"] for row in answer["deliveries"] if row["short"]] == expected["reasons"]
