"""The package's shape: small folders, and imports that run one way."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import takeapart

SOURCE, TESTS = Path(takeapart.__file__).parent, Path(__file__).parent
MOST_FILES = 15
# A module may import from its own stage and from those before it. Its stage is the longest of these that it is in.
STAGES = """
    arrays bitsets memory errors phrases problem plan decisions clock examples
    tables.limits tables.findings tables.schema tables.profiles tables.files kernel tables.cells tables.forms tables
    graph model paper search ledger explain batching checked_search planner risk results scenarios report writer web cli
""".split()  # noqa: SIM905


def module_name(file):
    return ".".join(file.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__")


MODULES = {module_name(file): file for file in SOURCE.rglob("*.py")}


def imported(source):
    """The package's modules that some code imports, in functions and for type checking too."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            found |= {name if (name := f"{node.module}.{a.name}") in MODULES else node.module for a in node.names}
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            found.add(ast.literal_eval(node.args[0]))
    return found & MODULES.keys()


IMPORTS = {name: imported(file.read_text(encoding="utf-8")) for name, file in MODULES.items()}


def stage(module):
    if module in ("takeapart", "takeapart.__main__"):
        return len(STAGES)
    return STAGES.index(max((name for name in STAGES if f"{module}.".startswith(f"takeapart.{name}.")), key=len))


def test_no_imports_form_a_circle():
    TopologicalSorter(IMPORTS).prepare()
    inside_a_function = imported("def view():\n    from takeapart.report import words")
    with pytest.raises(CycleError):
        TopologicalSorter(IMPORTS | {"takeapart.plan": inside_a_function}).prepare()


def test_a_stage_imports_only_those_before_it():
    assert [(one, other) for one, others in IMPORTS.items() for other in others if stage(other) > stage(one)] == []


def test_the_ledger_knows_no_solver():
    used = {other.split(".")[1] for one, others in IMPORTS.items() if ".ledger" in one for other in others}
    assert used.isdisjoint({"model", "paper", "search"})


def test_files_know_no_table():
    assert [
        one for one, others in IMPORTS.items() if ".tables.files" in one and "takeapart.tables.schema" in others
    ] == []


@pytest.mark.parametrize(("library", "door"), [("highspy", "highs.py"), ("pygraphviz", "drawing.py")])
def test_one_module_talks_to(library, door):
    assert [file.name for file in MODULES.values() if f"import {library}" in file.read_text(encoding="utf-8")] == [door]


def test_no_folder_is_crowded():
    folders = [SOURCE, *(path for path in SOURCE.rglob("*") if path.is_dir() and path.name != "__pycache__")]
    sizes = {folder: sum(path.is_file() for path in folder.iterdir()) for folder in folders}
    assert {folder: size for folder, size in sizes.items() if size > MOST_FILES} == {}


def test_the_tests_mirror_the_source():
    folders = {file.parent.relative_to(TESTS) for file in TESTS.rglob("test_*.py")} - {Path("released")}
    assert [folder for folder in folders if not (SOURCE / folder).is_dir()] == []
