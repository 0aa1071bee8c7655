// What-ifs: a table of changes, or one figure in steps, and their plans side by side.
import { button, element, field, fill, heading, select } from "../elements.js";
import { editor } from "../grid/editor.js";
import { namesIn } from "../grid/names.js";
import { Sheet } from "../grid/sheet.js";
import { command } from "../notices.js";
import { work } from "../runs.js";
import { tableNamed } from "../schema.js";
import { optionsOf } from "./options.js";
import { downloadButton, finish, report, staleNotice } from "./outcomes.js";

export function scenariosView(app) {
  const { job } = app;
  const id = Sheet.all(job).find(({ layout }) => layout.table === "scenarios")?.id ?? job.addSheet("scenarios", "", { undoable: false });
  const viewOf = (sheet) => (job.layouts[sheet].table === "scenarios" ? "scenarios" : "tables");
  const goTo = (cell) => (cell.sheet === id ? own.show(cell) : app.go({ view: viewOf(cell.sheet), sheet: cell.sheet }, cell));
  const own = editor(new Sheet(job, id), goTo);
  const compare = (sweep = "") => {
    const { time_limit, gap, max_batches } = optionsOf(job);
    return finish(app, "scenarios", work(job, "scenarios", { time_limit, gap, max_batches, sweep }));
  };
  const outcome = element("div");
  const stale = staleNotice(job, "scenarios", "This comparison is older than its tables.");
  const draw = () => {
    const { scenarios } = job.outcomes;
    if (!scenarios) return;
    const shown = report(scenarios.report);
    const title = shown.querySelector("h1");
    title.replaceWith(element("h2", { class: "headline", tabindex: -1 }, title.textContent));
    fill(outcome, stale.root, shown, element("div", { class: "tools actions screen" },
      downloadButton(job, "Download report", "scenarios.html"), downloadButton(job, "Download workbook", "scenarios.xlsx")));
  };
  draw();
  const example = "Give each what-if a name, and say which figure changes. For a fifth less demand, write demand as the figure and 0.8 as the factor.";

  return {
    root: element("div", {},
      element("div", { class: "card screen" }, heading("Scenarios"), element("p", { class: "intro" }, example), own.root, own.faults,
        optionsOf(job).confidence.trim() && element("p", { class: "notice" }, "Scenarios count on expected yields. The confidence in the plan's options does not apply to them."),
        element("div", { class: "tools next" }, button("Compare", command(() => compare()), { class: "primary" })),
        sweepForm(job, compare)),
      outcome),
    undoes: true,
    shown(cell) {
      own.refresh();
      if (cell) own.show(cell);
      else if (job.outcomes.scenarios && Date.now() - new Date(job.outcomes.scenarios.made) < 5000) outcome.querySelector("h2").focus();
    },
    edited: () => (job.order.includes(id) ? own.refresh() : command(app.go)({ view: "scenarios" })),
    outcomes: draw,
    checked() {
      own.refresh();
      stale.checked();
    },
  };
}

const sweeps = new WeakMap();

function sweepForm(job, compare) {
  const last = sweeps.get(job) ?? { figure: "demand", item: "", from: "80", to: "120", step: "10" };
  const names = [...namesIn(job, (column) => ["items", "resources"].includes(column.names)).values()].slice(0, 2000);
  const figure = select(tableNamed("scenarios").columns.find(({ name }) => name === "figure").choices, last.figure);
  const item = select([["", "all"], ...names], last.item);
  const [from, to, step] = ["from", "to", "step"].map((name) => element("input", { class: "short", inputmode: "decimal", value: last[name] }));
  const onsubmit = (event) => {
    event.preventDefault();
    sweeps.set(job, Object.fromEntries(Object.entries({ figure, item, from, to, step }).map(([name, { value }]) => [name, value])));
    const factors = [from, to, step].map(({ value }) => `${value.replace(",", ".").replace("%", "").trim()}%`);
    command(compare)(`${figure.value}${item.value && `:${item.value}`}*=${factors.join(":")}`);
  };
  return element("form", { class: "sweep", onsubmit }, element("h2", {}, "Or vary one figure"),
    element("div", { class: "tools options" }, field("Figure", figure), field("Of", item), field("From", from, "%"), field("To", to, "%"),
      field("In steps of", step, "%"), element("button", {}, "Vary and compare")));
}
