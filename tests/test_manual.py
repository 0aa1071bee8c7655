"""The manual's commands and code run, page by page, and its links lead somewhere."""

import inspect
import re
import shlex
from pathlib import Path

import pytest
from commands import run

import takeapart
from takeapart.model import constraints

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(sh|python|csv)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text(page))], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, title, body in BLOCK.findall(text(page)):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        elif language == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                result = run(*arguments)
                assert (program, result.code) == ("takeapart", 0), f"{line}\n{result.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text(target))
            assert anchor in {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_public_name_is_in_the_manual():
    assert [name for name in takeapart.__all__ if f"`{name}" not in text(ROOT / "docs" / "python.md")] == []


def test_the_program_is_built_in_the_order_of_its_page():
    stated = re.findall(r"(?m)^### .*: `(\w+)`", text(ROOT / "docs" / "model.md"))
    called = re.findall(r"\b(add_\w+)\(", inspect.getsource(constraints.build_program))
    assert [name for name in stated if name in called] == called
    source = "".join(map(text, Path(constraints.__file__).parent.rglob("*.py")))
    assert [name for name in stated if f"def {name}(" not in source] == []
