"""The results form as one file, for a phone that cannot reach this computer."""

import re
from importlib.resources import files

from markupsafe import Markup

from takeapart.report.page.render import render
from takeapart.web.sheets.sheet import Sheet

_MODULES = ("elements.js", "views/results_form.js", "views/phone_form.js")


def phone_form(name: str, results: Sheet) -> bytes:
    def own(file: str) -> str:
        return (files("takeapart.web") / "static" / file).read_text(encoding="utf-8")

    script = Markup(re.sub(r"(?m)^import .*\n", "", "\n".join(map(own, _MODULES))))
    styles = Markup(own("views/results.css"))
    return render("phone_form.html", name=name, rows=results["rows"], script=script, styles=styles).encode()
