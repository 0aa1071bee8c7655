// The results sheet as a form: a card for each batch, and for what was bought and delivered.
import { button, counted, element, field, fill, select, sentence, textOf } from "../elements.js";

const TRADE = { buy: "Bought", deliver: "Delivered", clear: "Sold off or disposed of" };
const CARDS_AT_ONCE = 40;
const isWhole = (number) => Math.abs(number - Math.round(number)) < 1e-6;
const about = (number) => (isWhole(number) ? String(Math.round(number)) : `about ${Number(number.toFixed(1))}`);

export function hasEntries([header, ...rows]) {
  const places = ["done", "good", "minutes"].map((name) => header.indexOf(name));
  return rows.some((row) => places.some((at) => textOf(row[at]) !== ""));
}

// `rows` gives the sheet as it stands, header first. `change` takes a list of { at, count, rows }.
export function resultsForm(rows, change) {
  const [header] = rows();
  const cell = (row, name) => textOf(rows()[row][header.indexOf(name)]);
  const figure = (row, name) => Number(cell(row, name));
  const withCells = (row, cells) => header.map((name, at) => cells[name] ?? row[at] ?? "");
  const set = (cells) => change(cells.map(([row, name, text]) => ({ at: row, count: 1, rows: [withCells(rows()[row], { [name]: text })] })));
  const list = element("div");
  const find = element("input", { type: "search", placeholder: "Find a batch", "aria-label": "Find a batch", oninput: () => draw() });
  let most = CARDS_AT_ONCE;
  let faults = [];

  function grouped(lines, keyOf) {
    const groups = new Map();
    for (const row of lines) {
      const key = keyOf(row);
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(row);
    }
    return [...groups.values()];
  }

  // A step's own figure may stand on any of its rows, and goes on the first.
  function box(lines, name, label, what, placeholder) {
    const fault = faults.find(({ row, column }) => lines.includes(row) && column === header.indexOf(name));
    const input = element("input", {
      inputmode: "decimal", autocomplete: "off", placeholder, value: lines.map((row) => cell(row, name)).find(Boolean) ?? "",
      "aria-label": `${label}, ${what}`, "aria-invalid": fault && "true", "aria-describedby": fault && `why-${fault.row}`,
      oninput: () => set(lines.filter((row, at) => !at || cell(row, name)).map((row, at) => [row, name, at ? "" : input.value])),
    });
    return element("label", { class: "count" }, element("small", {}, label), input);
  }

  const whys = (lines) => faults.filter(({ row }) => lines.includes(row)).map(({ row, message }) => element("p", { class: "why", id: `why-${row}`, tabindex: -1 }, sentence(message)));

  function step(lines, title) {
    const [first] = lines;
    const name = [cell(first, "step_number") && `${cell(first, "step_number")}.`, cell(first, "said") || cell(first, "step")].filter(Boolean).join(" ");
    const output = (row) => {
      const kind = cell(row, "can_fail");
      const expected = kind && `expect ${about(figure(row, "expected"))}`;
      return element("div", { class: "line output" }, element("span", {}, cell(row, "output"), element("small", {}, expected)),
        box([row], "good", kind === "test" ? "count" : "good", `${cell(row, "output")}, ${name}, ${title}`, kind ? "" : "all"));
    };
    return element("div", { class: "step" },
      element("div", { class: "line" }, element("b", {}, name, element("small", {}, cell(first, "planned") && `planned ${about(figure(first, "planned"))}`)),
        box(lines, "done", "done", `${name}, ${title}`), !name.startsWith("use ") && box(lines, "minutes", "minutes", `${name}, ${title}`)),
      lines.filter((row) => cell(row, "output")).map(output), whys(lines));
  }

  function trade(row) {
    const terms = [cell(row, "order") && `order ${cell(row, "order")}`, cell(row, "output") && `given as ${cell(row, "output")}`,
      cell(row, "lot") && `lot ${cell(row, "lot")}`, cell(row, "price") && `at ${cell(row, "price")}`];
    const planned = cell(row, "planned") && `planned ${about(figure(row, "planned"))}`;
    return element("div", { class: "step" }, element("div", { class: "line" },
      element("b", {}, cell(row, "item"), element("small", {}, [...terms, planned].filter(Boolean).join(", "))),
      box([row], "done", TRADE[cell(row, "step")]?.split(" ")[0].toLowerCase() ?? "done", [cell(row, "item"), ...terms].filter(Boolean).join(", "))), whys([row]));
  }

  function card(lines) {
    const [first] = lines;
    const batch = cell(first, "batch");
    const title = batch ? `Batch ${batch}` : (TRADE[cell(first, "step")] ?? cell(first, "step"));
    const steps = grouped(lines, (row) => (batch ? cell(row, "step") : row));
    const body = element("div");
    const drawBody = () => fill(body, steps.map((own) => (batch ? step(own, title) : trade(own[0]))));
    // Fractions are averages, and are left for the bench to count.
    const plannedTimes = (share) => {
      const done = (row) => share * figure(row, "planned");
      set(steps.flatMap((own) => own.map((row, at) => [row, "done", !at && share && cell(row, "planned") && isWhole(done(row)) ? String(Math.round(done(row))) : ""])));
      drawBody();
    };
    const planned = figure(first, "planned");
    const all = element("input", { inputmode: "numeric", autocomplete: "off", "aria-label": `Units that got every step, ${title}`, oninput: () => plannedTimes(Number(all.value) / planned || 0) });
    const detail = [batch && cell(first, "item"), cell(first, "lot") && batch && `lot ${cell(first, "lot").slice(0, 60)}`, cell(first, "period")];
    drawBody();
    return element("section", { class: "card" },
      element("h2", {}, title, " ", element("small", {}, detail.filter(Boolean).join(" · "))),
      planned > 0 && element("div", { class: "line whole" },
        steps.some(([row]) => isWhole(figure(row, "planned"))) && button("As planned", () => plannedTimes(1), { "aria-label": `As planned, ${title}` }),
        batch && steps.length > 1 && element("label", { class: "count" }, element("small", {}, "Units that got every step"), all)),
      body);
  }

  // For what the plan did not have.
  function extraLine() {
    const named = (name) => [...new Set(rows().slice(1).map((row) => textOf(row[header.indexOf(name)])))].filter(Boolean);
    const [kind, item] = [select(Object.entries(TRADE), "clear"), element("input", { list: "result-items", autocomplete: "off", required: true })];
    const [order, period] = [element("input", { autocomplete: "off" }), select(named("period"))];
    const onsubmit = (event) => {
      event.preventDefault();
      const cells = { step: kind.value, item: item.value, order: order.value, period: period.value, plan: named("plan")[0] };
      change([{ at: rows().length, count: 0, rows: [withCells([], cells)] }]);
      [find.value, most] = ["", Infinity];
      draw();
      [...list.querySelectorAll("input")].findLast((input) => input.getAttribute("aria-label").includes(`, ${item.value}`))?.focus();
    };
    return element("details", { class: "card" }, element("summary", {}, "Add something that was not planned"),
      element("form", { class: "tools options", onsubmit }, field("What happened", kind), field("Item", item), field("Order, if any", order),
        period.length > 0 && field("Period", period), element("button", {}, "Add a line"),
        element("datalist", { id: "result-items" }, [...new Set([...named("output"), ...named("item")])].slice(0, 2000).map((value) => element("option", { value })))));
  }

  function draw() {
    const lines = Array.from({ length: rows().length - 1 }, (_, at) => at + 1);
    const groups = grouped(lines, (row) => `${cell(row, "period")} ${cell(row, "batch") || cell(row, "step")}`);
    const sought = find.value.trim().toLowerCase();
    const isSought = (row) => (/^\d+$/.test(sought) ? cell(row, "batch") === sought : ["item", "step", "lot", "order", "period"].some((name) => cell(row, name).toLowerCase().includes(sought)));
    const found = sought ? groups.filter((own) => own.some(isSought)) : groups;
    const shown = found.filter((own, at) => at < most || faults.some(({ row }) => own.includes(row)));
    find.hidden = groups.length < 8;
    fill(list, shown.map(card), !groups.length && element("p", { class: "card" }, "This plan has no work."), shown.length < found.length &&
      element("p", { class: "card" }, button(`Show more (${counted(found.length - shown.length, "card")} hidden)`, () => {
        most += CARDS_AT_ONCE;
        draw();
        list.children[shown.length]?.querySelector("button, input")?.focus();
      })));
  }

  // Whether any fault has a row to stand at.
  function mark(found) {
    faults = found.filter(({ row }) => row > 0);
    find.value = "";
    draw();
    const first = list.querySelector('[aria-invalid="true"]') ?? list.querySelector(".why");
    first?.focus();
    first?.scrollIntoView({ block: "center" });
    return Boolean(first);
  }

  draw();
  return { root: element("div", { class: "form" }, find, list, extraLine()), draw, mark };
}
