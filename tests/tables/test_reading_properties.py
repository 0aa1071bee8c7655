"""Round trips, and readers that refuse but never crash."""

import csv
import io
import random
import tempfile
import zipfile
from contextlib import suppress
from itertools import cycle
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from table_files import PUMP, write_folder

from takeapart import InputError, read
from takeapart.tables import schema
from takeapart.tables.cad.matrices import read_cad
from takeapart.tables.cells.names import name_key
from takeapart.tables.cells.values import Notation, parse_cell, parse_text
from takeapart.tables.files.coded import Coded
from takeapart.tables.files.plain_csv import PlainRows
from takeapart.tables.write import problem_to_tables, write_tables

SAMPLES = Path(__file__).parent / "samples"
AWKWARD = [
    "=1+2",
    "'=1",
    "+x",
    "@a",
    '="7"',
    "007",
    "1.10",
    "1e3",
    'a "b"',
    "a, b",
    "two\nlines",
    "_x0041_",
    "电池",
    "<r>a</r>",
    "TRUE",
    "item",
    "none",
]
texts = st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8", exclude_characters="\0;|"), max_size=5).map(
    parse_text
).filter(bool)
amounts = st.none() | st.integers(0, 2000) | st.floats(0, 1e6) | st.just(1.234)
shares = st.none() | st.floats(0, 1)


@st.composite
def tables(draw):
    """Every table and column. An item only releases later ones, so there is no cycle."""
    a, b, c, d, e, f, g = draw(st.lists(texts, min_size=7, max_size=7, unique_by=name_key))
    periods = draw(st.sampled_from([[None], [1, 2], ["2026-W53", "2027-W01"], ["2027-01-02", "2027-02-01"]]))
    period, resource, flag = st.sampled_from(periods), st.sampled_from([a, b]), st.sampled_from(["yes", None])

    def row(**cells):
        return {k.rstrip("_"): draw(v) if isinstance(v, st.SearchStrategy) else v for k, v in cells.items()}

    work, share = (
        {"cost": amounts, "minutes": amounts, "resource": resource},
        {"quantity": amounts, "yield_": shares},
    )
    return {
        "operations": [
            row(operation=g, input=a, output=b, **share, **work),
            row(operation=g, output=g, **share),
        ],
        "bom": [row(parent=b, child=child, **share) for child in (c, g)],
        "steps": [
            row(product=c, step=a, releases=d, tool=texts, **share, **work),
            row(product=c, step=a, releases=e, **share),
            row(product=c, step=b, after=a, note=texts, **work),
            row(product=c, step=c, after=f"{a} | {b}; {a}"),
        ],
        "joints": [
            row(product=d, joint=a, part_a=e, part_b=f, **work),
            row(product=d, joint=b, part_a=f, part_b=a, after=a, tool=texts),
        ],
        "blocks": [row(product=d, part=e, blocker=a, direction=st.sampled_from(["+x", "-z"]))],
        "parts": [row(product=d, parts=a, item=g, yield_=shares), row(product=d, parts=f"{e}; {f}", item=g)],
        "grades": [row(item=e, grade=f, share=0.25, **work), row(item=e, grade=g, share=0.75)],
        "builds": [row(product=g, part=a, quantity=2.5, yield_=shares, **work), row(product=g, part=f)],
        "substitutes": [row(item=a, substitute=b)],
        "items": [
            row(
                item=b,
                value=st.floats(-9, 9),
                teardown_cost=amounts,
                teardown_minutes=amounts,
                resource=resource,
            ),
            row(
                item=c,
                remains=amounts,
                hazardous=flag,
                must_open=flag,
                holding_cost=amounts,
                setup_cost=amounts,
                description=texts,
            ),
        ],
        "supply": [
            row(item=a, quantity=2.5, at_least=shares, period=period),
            row(item=g, quantity="unlimited", cost=-1),
            row(item=c, quantity=1, done=f"{b}; {a}", lot=texts, book_value=amounts),
        ],
        "demand": [
            row(
                item=item,
                quantity=st.integers(0, 3) | st.just(27.5),
                order=texts,
                price=amounts,
                optional=flag,
                penalty=amounts,
                period=period,
            )
            for item in (g, e)
        ],
        "resources": [row(resource=name, minutes=amounts, rate=amounts, period=period) for name in (a, b)],
    }


@settings(max_examples=settings().max_examples // 3)
@given(tables(), st.sampled_from(["out", "out.xlsx", "out.json"]))
def test_a_problem_is_in_order_and_reads_back_the_same(given_tables, target):
    problem = read(given_tables)
    with tempfile.TemporaryDirectory() as folder:
        write_tables(problem_to_tables(problem), Path(folder, target))
        assert read(Path(folder, target)) == problem
    table, index = problem.operations, problem.index
    assert list(table.input) == sorted(table.input)
    assert all(table.input[k] < index[out.item] for k in range(len(table)) for out in problem.outputs(k))
    assert all(index[s.product] < index[out.item] for s in problem.sheets for step in s.steps for out in step.releases)
    assert all(index[a.product] < index[piece.item] for a in problem.assemblies for piece in a.pieces)


@given(
    st.lists(st.tuples(*[st.text("ab é", max_size=12) | st.just("x" * 99)] * 2), min_size=2),
    st.sampled_from([["\n"], ["\r\n"], ["\r\n", "\n"]]),
)
def test_arrays_give_the_same_columns_as_the_csv_module(rows, newlines):
    text = "".join(f"{a},{b}{newline}" for (a, b), newline in zip(rows, cycle(newlines)))
    plain = PlainRows.of(text.encode(), ",")
    assert list(plain) == list(csv.reader(io.StringIO(text)))
    for at in (0, 1):
        quick, slow = plain.column(at, 1), Coded.of([row[at] for row in rows[1:]])
        assert (quick.values, list(quick.codes)) == (slow.values, list(slow.codes))


@given(st.lists(st.text("a -#\t\n\x7fé", max_size=3) | st.sampled_from(["Err:502", "1.2E+11", "#N/A"]), max_size=3))
def test_a_clean_column_needs_no_parsing(cells):
    if Coded.of(cells).is_clean:
        assert [parse_cell(cell, "name", Notation()) for cell in cells] == cells


@pytest.mark.parametrize("target", ["out", "out.xlsx", "out.json"])
def test_awkward_names_read_back_unchanged(tmp_path, target):
    names = [*AWKWARD, "Total", "<r>_x0041_ & \x01</r>"]
    problem = read({"bom": [{"parent": "box", "child": name} for name in names]})
    write_tables(problem_to_tables(problem), tmp_path / target)
    assert [out.item for out in read(tmp_path / target).outputs(0)] == names


def test_a_long_file_reads_like_its_rows(tmp_path):
    rows = [
        {
            "operation": f"op {k // 2}",
            "input": f"s{k // 6}",
            "output": f"s{k // 6 + 1 + k % 2}",
            "cost": k // 2,
        }
        for k in range(6000)
    ]
    lines = [",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]
    for text in ("\n".join(lines), "\n\n".join(lines), "\n,,,\n".join(lines)):
        assert read(write_folder(tmp_path, {"operations": text})) == read({"operations": rows})
    for data in b"a,b,c\nd\n", b"a,b\nc\n", b"a,b\rc\nd,e\n":
        assert PlainRows.of(data, ",") is None


CELLS = [
    "",
    "",
    "a",
    "b",
    "c",
    "a;b",
    "a|b",
    ";",
    "0",
    "1",
    "-1",
    "2",
    "1.1",
    "1,234",
    "+x",
    "yes",
    "Total",
    "cost",
    "unlimited",
    "2027-W01",
    "1:30",
    "1e-320",
    "²",
    None,
    1e308,
    [1],
    {},
    True,
]


def random_rows(table, chance):
    usual = {"x": ["-1", "1"]} if table is schema.MATRIX else {}
    for column in table.columns:
        if column.needed or chance.random() < 0.4:
            is_name = column.kind in ("name", "text") and column.name not in ("level", "position")
            usual[column.name] = "abcde" if is_name else "011"
    for _ in range(chance.randint(0, 4)):
        yield {name: chance.choice(CELLS if chance.random() < 0.1 else cells) for name, cells in usual.items()}


def random_tables(chance):
    return {table.name: random_rows(table, chance) for table in chance.sample(schema.TABLES, chance.randint(1, 3))}


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        piece = chance.choice(
            [
                b"",
                b"9" * 9,
                b"0",
                chance.randbytes(1),
                data[other : other + 20],
                *(bytes([b]) for b in b'",;\n-'),
            ]
        )
        data[at : at + chance.choice([0, 1, 1, len(piece), 9])] = piece
    return bytes(data)


def damaged_inside(data, chance):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        part = chance.choice([name for name in old.namelist() if name.startswith(("xl/", "content"))])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), chance) if name == part else old.read(name))
    return out.getvalue()


SEEDS = {
    "steps.csv": PUMP["steps"].encode(),
    "a.csv": b"Title\nLevel;Item;Qty\n0;a;1\n1;b;1,5\n2;c;2\nTotal;;4,5\n",
    "matrix.csv": b",1,2\np,-1,0\ns,1,-1\na,1,2\ncost,3,4\n",
    "a.json": b'{"format": 1, "supply": [{"item": "a", "quantity": 1, "period": "3 May 2027"}]}',
    "a.txt": b"<number of tasks>\n2\n<task times>\n1 5\n2 3\n<Demand>\n2 1\n<precedence relations>\n1 2 2\n<end>",
    "a.in2": b"2\n5\n3\n1,2\n-1,-1\n",
    "cad.csv": b",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    **{path.name: path.read_bytes() for path in sorted(SAMPLES.glob("pump.*"))},
}


def read_damaged(name, seed, folder):
    chance, data = random.Random(seed), SEEDS[name]
    path = folder / name
    path.write_bytes(damaged_inside(data, chance) if data.startswith(b"PK") and seed % 4 else damaged(data, chance))
    return read_cad([path], "box", None) if name == "cad.csv" else read(path)


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_is_refused_or_read(tmp_path, name):
    refused = 0
    for seed in range(40):
        try:
            problem = read_damaged(name, seed, tmp_path)
        except InputError as error:
            refused += 1
            assert all(fault.message for fault in error.faults)
        else:
            assert read(problem_to_tables(problem)) == problem
    assert refused


def test_random_tables_are_refused_or_read():
    problems = []
    for seed in range(300):
        with suppress(InputError):
            problems.append(read(random_tables(random.Random(seed))))
    assert len(problems) > 20
    for problem in problems:
        assert read(problem_to_tables(problem)) == problem
