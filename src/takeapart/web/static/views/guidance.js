// Help for a first plan: what to fill in next, and clicks that save typing.
import { $, button, element, fill } from "../elements.js";
import { namesIn } from "../grid/names.js";
import { Sheet } from "../grid/sheet.js";
import { command } from "../notices.js";
import { STOCK } from "../schema.js";

const MOST_NAMES = 24;
const NEXT = { supply: "the returns you have", demand: "the parts you need", resources: "the hours and what they cost", plan: "make the plan" };
const OPENED = ["product", "parent", "input"];
const RELEASED = ["releases", "child", "output", "grade", "part_a", "part_b"];

// A click may be on its way to what is there, so it stays unless it would change.
function redraw(place, state, ...content) {
  if (place.dataset.state !== (place.dataset.state = JSON.stringify(state))) fill(place, content);
}

export function nextStep(place, sheet, open) {
  const has = (table) => Sheet.all(sheet.job).some((one) => one.layout.table === table && one.count);
  const isFree = sheet.job.found.warnings.some(({ message }) => message.includes("under Resources"));
  const lacking = ["supply", "demand", ...(isFree ? ["resources"] : [])].find((table) => !has(table)) ?? "plan";
  const next = !sheet.count || sheet.job.outcomes.plan || (lacking === "plan" && sheet.job.found.errors.length) ? "" : lacking;
  const said = `Next: ${NEXT[next]}`;
  redraw(place, next, next && button(said, next === "plan" ? () => $("make-plan").click() : command(() => open(next)), { class: "primary" }));
}

export function shortcuts(place, grid) {
  const { sheet } = grid;
  const { table } = sheet.layout;
  if (table === "steps" && !sheet.count) {
    const how = "Type a step on each row, with the part that it releases. Or copy your teardown sheet in Excel, headings and all, and paste it in the first cell.";
    redraw(place, "empty", element("p", { class: "hint" }, how));
  } else if (table === "steps") {
    const isUnordered = inSequence(grid).length > 0;
    redraw(place, isUnordered, isUnordered && element("p", { class: "hint tools" }, "With after blank, steps may be done in any order.",
      button("Put each after the one above", () => {
        grid.change(sheet.writing(inSequence(grid)));
        grid.moveTo(grid.cursor);
      })));
  } else {
    const names = unlisted(sheet);
    const adding = (name) => button(name, () => {
      const [item, row] = [grid.columns.find((column) => column.name === "item"), sheet.rows.length];
      grid.change(sheet.writing([[row, item, name]]));
      grid.enteredRow = row;
      grid.goTo({ row, column: table === "items" ? "value" : "quantity" });
    }, { "aria-label": `Add a row for ${name}` });
    redraw(place, names, names.length > 0 && element("p", { class: "hint tools chips" }, "Add a row for", names.map(adding)));
  }
}

// The cells that would chain a product's steps, if none of them has an order yet.
function inSequence({ sheet, columns, row: here }) {
  const [step, after, product] = ["step", "after", "product"].map((name) => columns.find((column) => column.name === name));
  if (!step || !after || columns.some(({ name }) => ["successors", "sequence"].includes(name))) return [];
  const own = sheet.productAt(here);
  const [cells, seen] = [[], new Set()];
  let [current, last] = [sheet.product, ""];
  for (let row = sheet.layout.first; row < sheet.rows.length; row++) {
    current = (product && sheet.text(row, product).trim()) || current;
    const name = sheet.text(row, step).trim();
    if (current !== own) continue;
    if (sheet.text(row, after).trim()) return [];
    if (!name || seen.has(name)) continue;
    if (last) cells.push([row, after, last]);
    seen.add((last = name));
  }
  return cells;
}

// Products that are not in supply, or parts that are not in this table.
function unlisted({ job, layout: { table } }) {
  if (!["supply", "demand", "items"].includes(table)) return [];
  const inProducts = (names) => namesIn(job, (column, sheet) =>
    !STOCK.includes(sheet.layout.table) && (names.includes(column.name) || (names === RELEASED && column.name === "item" && sheet.layout.table === "bom")));
  const listed = namesIn(job, (column, sheet) => column.name === "item" && sheet.layout.table === table);
  const parts = inProducts(RELEASED);
  const wanted = table === "supply" ? [...inProducts(OPENED)].filter(([key]) => !parts.has(key)) : [...parts];
  const names = wanted.filter(([key]) => !listed.has(key)).map(([, name]) => name);
  return job.outcomes.plan && listed.size ? [] : names.slice(0, MOST_NAMES);
}
