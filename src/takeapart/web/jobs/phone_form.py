"""The results form as one file, for a phone that cannot reach this computer."""

import re

from markupsafe import Markup

from takeapart.report.page.render import render
from takeapart.web.sheets.sheet import Sheet
from takeapart.web.transfers import static_text

_MODULES = ("elements.js", "views/results_form.js", "views/phone_form.js")


def phone_form(name: str, results: Sheet) -> bytes:
    script = Markup(re.sub(r"(?m)^import .*\n", "", "\n".join(map(static_text, _MODULES))))
    styles = Markup(static_text("views/results.css"))
    return render("phone_form.html", name=name, rows=results["rows"], script=script, styles=styles).encode()
