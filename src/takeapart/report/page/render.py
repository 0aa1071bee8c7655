"""A plan as one HTML page that needs nothing else, or as part of the app's page."""

import base64
import datetime
import gzip
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from takeapart.ledger.flows import flows
from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.report import risk_words, totals, words
from takeapart.report.changes import Change
from takeapart.report.instructions.batches import hazard, instructions
from takeapart.report.instructions.grids import batch_grids
from takeapart.report.instructions.pictures import SplitPictures
from takeapart.report.page import charts
from takeapart.report.page.flow_picture import flow_picture
from takeapart.tables.files.pictures import NoPicture, picture_kind

# A browser lays out this many at once without a pause. The rest is in the page too, packed until asked for.
SHOWN_BATCHES, SHOWN_LINES = 40, 600


def page(plan: Plan, name: str = "") -> str:
    return render("plan.html", **_view(plan, name), changes=None)


def article(plan: Plan, name: str, changes: list[Change] | None) -> str:
    """The page's content alone, for a page that has the styles and the script already."""
    return render("report.html", **_view(plan, name), changes=changes)


def render(template: str, **values: Any) -> str:
    return environment().get_template(template).render(values)


def asset(name: str) -> str:
    return (files("takeapart.report.page") / "templates" / name).read_text(encoding="utf-8")


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=PackageLoader("takeapart.report.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: words.visible(value) if type(value) is str else value,
    )
    jinja.globals.update(words=words, totals=totals, charts=charts, asset=lambda name: Markup(asset(name)))
    jinja.globals.update(risk_words=risk_words, hazard=hazard, listed=listed, cache=cache, next=next)
    jinja.filters.update(money=words.money, amount=words.amount, duration=words.duration, packed=_packed)
    jinja.filters.update(period=words.period_name, shortage=words.shortage, unopened=words.unopened, data_url=_data_url)
    return jinja


def _view(plan: Plan, name: str) -> dict[str, Any]:
    found = flows(plan)
    return {
        "plan": plan,
        "name": name,
        "dated": len(plan.periods) > 1,
        "picture": flow_picture(plan, found),
        "sets": _sets(plan),
        "instructions": instructions(plan, found),
        "grids": batch_grids(plan),
        "embedded": cache(_embedded),
        "split_pictures": SplitPictures(plan),
        "today": datetime.date.today().isoformat(),
    }


def _embedded(picture: str) -> str:
    """Blank for one that is gone. Reading the tables has warned of it."""
    try:
        kind, content = picture_kind(Path(picture)), Path(picture).read_bytes()
    except (NoPicture, OSError):
        return ""
    return _data_url(content, kind)


def _data_url(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _sets(plan: Plan) -> list[list[int]]:
    sets: list[list[int]] = []
    lines = 0
    for number, batch in enumerate(plan.batches):
        lines += len(batch.tasks)
        if not sets or len(sets[-1]) == SHOWN_BATCHES or lines > SHOWN_LINES:
            sets.append([])
            lines = len(batch.tasks)
        sets[-1].append(number)
    return sets


def _packed(html: str) -> Markup:
    """Markup that report.js unpacks on request."""
    return Markup(base64.b64encode(gzip.compress(html.encode(), 4, mtime=0)).decode())
