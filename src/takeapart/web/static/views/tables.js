// All of a job's tables: the list of them, and the one that is being edited.
import { button, counted, element, field, fill, heading, select, sentence } from "../elements.js";
import { addFiles, chooseFiles } from "../files.js";
import { editor } from "../grid/editor.js";
import { Sheet } from "../grid/sheet.js";
import { ask, command, say } from "../notices.js";
import { rankOf, STOCK, TABLE_OPTIONS, tables } from "../schema.js";
import { nextStep, shortcuts } from "./guidance.js";
import { livePicture } from "./picture.js";
import { sheetOptions } from "./sheet_options.js";

const ADDED = TABLE_OPTIONS.filter(([name]) => !["scenarios", "log"].includes(name));
const lastShown = new WeakMap();

export function tablesView(app, asked) {
  const { job } = app;
  const listed = () => Sheet.all(job).filter(({ id, layout }) => layout.table !== "scenarios" || id === asked);
  const id = [asked, lastShown.get(job)].find((one) => listed().some((sheet) => sheet.id === one)) ?? listed()[0]?.id ?? job.addSheet("steps", "", { undoable: false });
  lastShown.set(job, id);
  const sheet = new Sheet(job, id);
  const goTo = (cell) => (cell.sheet === id && job.order.includes(id) ? own.show(cell) : app.go({ sheet: cell.sheet }, cell));
  const open = (table) => {
    const found = Sheet.all(job).find(({ layout }) => layout.table === table);
    const target = found?.id ?? job.addSheet(table, "", { undoable: false });
    return goTo({ sheet: target, row: found?.rows.length ?? 1 });
  };
  const picture = livePicture(sheet, () => own.grid.row);
  const own = editor(sheet, goTo, picture.moved);
  const options = sheetOptions(sheet);
  const [list, title, about, help, next] = [element("ul"), heading(""), element("p", { class: "intro" }), element("div"), element("div", { class: "tools next" })];

  const addTable = async () => {
    const kind = select(ADDED, "steps", { onchange: () => describe() });
    const product = element("input", { autocomplete: "off" });
    const [named, note] = [field("Product", product), element("p", { class: "note" })];
    const describe = () => {
      const table = tables.find(({ name }) => name === kind.value);
      note.textContent = table.note;
      named.hidden = !table.columns.some((column) => column.from_file);
    };
    describe();
    if (!(await ask("Add a table", element("div", { class: "stack" }, field("Table", kind), note, named), "Add"))) return;
    await goTo({ sheet: job.addSheet(kind.value, named.hidden ? "" : product.value.trim(), { place: { sheet: id } }), row: 1 });
  };
  const takeFiles = async (files) => {
    const first = await addFiles(job, files);
    if (first) await app.go({ sheet: first });
  };
  const remove = () => {
    say(`Removed ${sheet.title}. Undo brings it back.`);
    job.change([{ order: job.order.filter((other) => other !== id) }], { place: { sheet: id } });
  };

  let drawnList;
  function drawList() {
    const sheets = listed();
    const entries = sheets.map((one) => {
      const errors = job.found.errors.filter((fault) => fault.sheet === one.id).length;
      const isTwin = sheets.some((other) => other !== one && other.title === one.title);
      const count = errors ? counted(errors, "error") : one.table ? one.count.toLocaleString("en") : "not read";
      return { id: one.id, table: one.layout.table, title: one.title + (isTwin && one.source ? ` (${one.source})` : ""), count, errors };
    });
    const lacking = STOCK.filter((table) => !entries.some((entry) => entry.table === table));
    entries.push(...lacking.map((table) => ({ table, title: sentence(table), count: "0" })));
    if (drawnList === (drawnList = JSON.stringify(entries))) return;
    const focused = [...list.querySelectorAll("button")].indexOf(document.activeElement);
    fill(list, entries.sort((one, other) => rankOf(one.table) - rankOf(other.table)).map((entry) => element("li", {}, button(
      [element("span", {}, entry.title), " ", element("small", { class: entry.errors > 0 && "bad" }, entry.count)],
      command(() => (entry.id ? app.go({ sheet: entry.id }, {}) : open(entry.table))), { "aria-current": entry.id === id && "true" }))));
    list.querySelectorAll("button")[focused]?.focus();
  }

  function refresh() {
    title.textContent = sheet.title;
    about.textContent = sheet.table?.note ?? "This sheet is not read. If it is a table, choose which.";
    drawList();
    options.refresh();
    own.refresh();
  }

  function checked() {
    refresh();
    shortcuts(help, own.grid);
    nextStep(next, sheet, open);
    picture.draw();
  }

  return {
    root: element("div", { class: "tables" },
      element("nav", { "aria-label": "Tables" }, list,
        element("div", { class: "tools" }, button("Add a table", command(addTable)), button("Add files", () => chooseFiles(takeFiles)))),
      element("div", { class: `card${picture.root ? " drawn" : ""}` },
        element("div", { class: "title" }, title, button("Remove table", remove, { class: "quiet" })),
        about, options.root, own.root, help, own.faults, next, picture.root)),
    undoes: true,
    shown(cell) {
      checked();
      if (cell) own.show(cell);
    },
    edited(place) {
      if (!job.order.includes(id) || (place && place.sheet !== id && job.order.includes(place.sheet))) {
        command(app.go)({ sheet: job.order.includes(place?.sheet) ? place.sheet : undefined }, place);
        return;
      }
      refresh();
      if (place?.row !== undefined && place.sheet === id && document.activeElement === own.grid.input) own.show(place);
    },
    checked: () => (Boolean(picture.root) === picture.applies() ? checked() : command(app.go)({ sheet: id })),
  };
}
