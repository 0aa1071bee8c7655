"""Records a release in a new folder beside this file. Run it once, with that release installed:

    PYTHONPATH=tests python tests/released/record.py COMMIT

First add the release's new commands, attributes and columns below, and its new routes to offers.py. A record keeps
its own copy of what was asked, and is never edited.
"""

import csv
import io
import json
import shlex
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from commands import run
from released.offers import offered


def rows(*lines):
    return [{column: cell for column, cell in row.items() if cell} for row in csv.DictReader(lines)]


# Every form, in whole units and with no yields, so that its least net cost never moves. The figures are made up.
WORKSHOP = {
    "supply": rows(
        "item,quantity,cost,period",
        *("drill,4,,1", "gearbox,3,,1", "charger,3,,1", "lamp,2,,1", "lamp,5,1.5,2", "motor,unlimited,40,2"),
    ),
    "demand": rows(
        "item,quantity,price,optional,penalty,period",
        *("motor,5,20,,,2", "shaft,2,9,,,1", "spindle,1,14,,,1", "cable,2,3.5,,,1", "cable,1,3.5,,,2"),
        *("bulb,6,4,,,2", "shade,9,0.5,yes,,2", "chuck,6,5,,2,1"),
    ),
    "items": rows(
        "item,value,remains,hazardous,holding_cost,setup_cost,teardown_cost,teardown_minutes,resource,description",
        *("drill,1,0.5,,0.25,3,,,,Cordless", "battery,-2,,yes,,,,,,", "charger,,,,0.5,,1.25,2,bench,"),
        "cable,0.1,,,0.05,,,,,",
    ),
    "resources": rows("resource,minutes,rate,period", "bench,120,30,", "bench,60,,2", "press,,12,"),
    "steps": rows(
        "product,step,after,releases,quantity,cost,minutes,resource,tool,note",
        *("drill,battery,,battery,,,1,bench,,Tape the contacts.", "drill,screws,battery,screw,6,0.5,2,bench,Torx,"),
        *("drill,saw,battery,,,3,1,bench,,", "drill,chuck,battery,chuck,,1,,,,"),
        "drill,motor,chuck; screws | saw,motor,,,4,bench,,",
    ),
    "bom": rows("parent,child,quantity", "charger,cable,1", "charger,board,2"),
    "joints": rows(
        "product,joint,part_a,part_b,cost,minutes,resource,after,tool",
        *("gearbox,bolts,cover,housing,2,3,bench,,spanner", "gearbox,seat,bearing,housing,1,1,press,bolts,"),
        "gearbox,fit,bearing,axle,3,2,press,,",
    ),
    "blocks": rows(
        "product,part,blocker,direction",
        *("gearbox,bearing,cover,+z", "gearbox,axle,cover,+z", "gearbox,bearing,housing,-z"),
        *("gearbox,axle,housing,-z", "gearbox,cover,housing,-z"),
    ),
    "parts": rows("product,parts,item", "gearbox,axle,shaft", "gearbox,axle; bearing,spindle"),
    "operations": rows(
        "operation,input,output,quantity,cost,minutes,resource",
        *("unscrew,lamp,head,,0.5,1,bench", "unscrew,lamp,stand,,,,", "unclip,head,bulb,2,0.25,,"),
        "unclip,head,shade,,,,",
    ),
}
# The same with a yield in every form, and returns that may come short.
WORN = {name: [dict(row) for row in table] for name, table in WORKSHOP.items()}
for name, at in {"steps": 4, "bom": 1, "parts": 0, "operations": 2}.items():
    WORN[name][at]["yield"] = 0.8
WORN["supply"][0]["at_least"] = 3
WORN["supply"][1]["quantity"] = 6
WORN["bom"][1]["quantity"] = 1.5

PUMP = {"bom": rows("parent,child", "pump,rotor"), "supply": rows("item,quantity", "pump,1")}
TYPED = {
    "what-if.json": {
        "scenarios": rows(
            "scenario,figure,item,set,factor", "dear,rate,,,1.5", "none,supply,gearbox,0,", "wrong,supply,nothing,1,"
        )
    },
    "faulty.json": PUMP | {"bom": rows("parent,child,quantity", "pump,rotor,many")},
    "slip.json": PUMP | {"items": rows("item,value", "rotr,1")},
    "demand.csv": "item,wish\nstick,1\n",
    "contacts.csv": ",cover,housing\ncover,0,1\nhousing,1,0\n",
    "z.csv": ",cover,housing\ncover,0,0\nhousing,1,0\n",
}
# A plan is named after its tables, up to the first dot.
PLANS = {
    "workshop": "plan workshop",
    "workshop-short": "plan workshop-short.json",
    "worn": "plan worn",
    "worn.risk": "risk worn --runs 200",
    "laptop.safe": "plan laptop --confidence 0.9",
    "cap-and-stick.heuristic": "plan cap-and-stick.json --method heuristic",
    "wrecks": "plan wrecks",
    "phones": "plan phones",
    "phones.limited": "plan phones --max-batches 1",
}
COMMANDS = [
    "--version",
    "plan workshop --json -o plan.json -o plan.xlsx -o plan.html -o plan",
    "plan workshop --json --supply gearbox=0 --gap 0.01 --time-limit 20 --max-operations 1000",
    "plan cap-and-stick.json demand.csv --column wish=quantity",
    "plan laptop --json --confidence 0.9 -o safe.xlsx",
    "plan laptop --json --confidence 0.99 --demand SSD=36",
    "plan cap-and-stick.json --json --method heuristic --trace",
    "plan cap-and-stick.json --json --method labels",
    "plan cap-and-stick.json --method exact",
    "plan faulty.json",
    "plan workshop --no-such-flag",
    "reach workshop --json",
    "reach workshop --json --item shaft --supply gearbox=0",
    "graph workshop --json",
    "graph cap-and-stick.json -o operations.csv -o graph.xlsx -o graph.json --view and-or",
    "graph cap-and-stick.json -o graph.dot --mark plan --mark labels",
    "graph cap-and-stick.json -o matrix.csv --view matrix",
    "graph workshop --product gearbox -o joints.svg -o joints.png -o joints.pdf --view joints",
    "graph workshop --product drill -o steps.dot --view steps",
    "check workshop --json",
    "check slip.json --json",
    "check faulty.json --json",
    "check workshop --json --plan plan.json",
    "check workshop --json --plan plan.json --supply gearbox=0",
    "convert worn -o tables.xlsx",
    "convert worn -o tables.json",
    "convert worn -o tables",
    "convert workshop -o model.mps",
    "convert workshop -o model.lp",
    "convert contacts.csv z.csv --cad box --ones blocked -o blocked.json",
    "convert contacts.csv z.csv --cad box --ones free -o free.json",
    "new empty.xlsx",
    "new empty",
    "new slip.json --example pen",
    *(f"new new-{name} --example {name}" for name in ("rc-cars", "laptop", "printers", "pen", "cap-and-stick")),
    "risk worn --json --runs 200 --seed 7 -o risk.xlsx",
    "risk workshop --json --plan plan.json",
    "scenarios workshop what-if.json --json --workers 1 --keep kept -o all.xlsx -o all.json -o all.html -o all",
    "scenarios workshop --json --workers 1 --sweep supply:lamp=1:2:1",
    "plan wrecks --json --encoding cp1252 -o wrecks-plan.xlsx",
    "plan phones --json --max-batches 1",
    "plan phones --full",
    "risk phones --json --runs 200",
    "update wrecks --json --results results.csv --learn --movements movements.xlsx -o tomorrow.xlsx",
    "update wrecks-next.json --results results.csv -o twice",
    *(f"new new-{name} --example {name}" for name in ("wrecks", "phones", "gearbox")),
]
ESTIMATE = "value error"
# As the docs list them. Each comes after the one that leads to it.
ATTRIBUTES = {
    "problem": "warnings",
    "update": "problem net_cost costs lines movements revisions warnings",
    "update.movements[]": "reference period kind item quantity lot value share order hazardous done",
    "update.revisions[]": "figure item step output before after count low high",
    "progress": "phase seconds net_cost bound gap",
    "reach": "item cost ways",
    "error": "faults",
    "error.faults[]": "message place",
    "error.faults[].place": "file sheet row column",
    "comparison": "outcomes",
    "comparison.outcomes[]": "scenario changes status net_cost bound units_short delivered wanted minutes opened "
    "bought short stopped error amount_short built",
    "plan": "status net_cost bound gap units_short shortage_proven stopped method batches operations purchases "
    "deliveries shortages leftovers costs loads part_costs worth saving rounds risk warnings seconds "
    "amount_short unopened book_shares batch_limit currency",
    "plan.batches[]": "item count period cost minutes outputs tasks amount takes_rest form done lots substitutions",
    "plan.batches[].tasks[]": "operation input times cost minutes resource tool note hazardous",
    "plan.purchases[]": "item period quantity price done lot",
    "plan.deliveries[]": "item period wanted quantity short required reason amount_wanted amount amount_short "
    "unlimited order lots substitutions",
    "plan.deliveries[].substitutions[]": "item substitute amount",
    "plan.book_shares[]": "item lot period book_value share output",
    "plan.shortages[]": "item period wanted quantity short required reason",
    "plan.leftovers[]": "item period cleared carried done lots reason",
    "plan.loads[]": "resource period minutes available cost",
    "plan.part_costs[]": "item quantity cost book_value",
    "plan.worth[]": "kind name period value estimate note",
    "plan.saving": "money minutes",
    "plan.rounds[]": "target source path flow labels",
    "plan.risk": "runs seed certain chance orders mean_cost deviation percentiles histogram safety loss_chance",
    "plan.risk.chance": ESTIMATE,
    "plan.risk.mean_cost": ESTIMATE,
    "plan.risk.orders[]": "item period wanted planned required chance shortfall order amount_wanted amount_planned",
    "plan.risk.orders[].chance": ESTIMATE,
    "plan.risk.orders[].shortfall": ESTIMATE,
    "plan.risk.safety": "confidence extra_cost missed",
}


def do(line):
    done = run(*shlex.split(line))
    assert done.code in (0, 3), done.err


def save(path, content):
    Path(path).write_text(content if isinstance(content, str) else json.dumps(content) + "\n", encoding="utf-8")


def done_as_planned(blank):
    lines, text = list(csv.DictReader(blank.read_text(encoding="utf-8-sig").splitlines())), io.StringIO()
    writer = csv.DictWriter(text, list(lines[0]), lineterminator="\n")
    writer.writeheader()
    for line in lines:  # The minutes give `--learn` something to revise.
        writer.writerow(line | {"done": line["planned"], "good": line["expected"], "minutes": line["step_number"]})
    return text.getvalue()


def by_line(sections):
    """One fact a line, to be searched and compared by people."""
    texts = []
    for name, facts in sections.items():
        lines = ",\n".join(f"  {json.dumps(fact)}: {json.dumps(facts[fact])}" for fact in sorted(facts))
        texts.append(f' "{name}": {{\n{lines}\n }}')
    return "{\n" + ",\n".join(texts) + "\n}\n"


def record(folder, scratch):
    for name in ("tables", "typed", "plans"):
        (folder / name).mkdir(parents=True)
    for name, content in TYPED.items():
        save(folder / "typed" / name, content)
    with chdir(folder / "tables"):
        for name, tables in {"workshop": WORKSHOP, "worn": WORN}.items():
            save(source := scratch / f"{name}.json", tables)
            for ending in ("", ".xlsx", ".json"):
                do(f"convert {shlex.quote(str(source))} -o {name}{ending}")
        for ending in ("", ".xlsx", ".json"):
            for example in ("laptop", "wrecks", "phones"):
                do(f"new {example}{ending} --example {example}")
        do(f"plan wrecks -o {shlex.quote(str(scratch / 'plan'))}")
        save("../typed/results.csv", done_as_planned(scratch / "plan" / "results.csv"))
        for ending in ("", ".xlsx", ".json"):
            do(f"update wrecks --results ../typed/results.csv --learn -o wrecks-next{ending}")
        do("new cap-and-stick.json --example cap-and-stick")
        do("convert workshop --supply gearbox=1 -o workshop-short.json")
        do("new ../starter.xlsx")
        for name, line in PLANS.items():
            do(f"{line} -o ../plans/{name}.json")
    asked = {"commands": COMMANDS, "attributes": ATTRIBUTES}
    save(folder / "asked.json", json.dumps(asked, indent=1) + "\n")
    facts = offered(folder, scratch / "work")
    for path, names in ATTRIBUTES.items():
        for name in names.split():
            assert facts["results"].get(f"{path}.{name}"), f"No result has {path}.{name}"
    save(folder / "interface.json", by_line(facts))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(__file__).resolve().parent / sys.argv[1], Path(scratch))
