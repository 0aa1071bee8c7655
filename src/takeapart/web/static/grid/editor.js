// A grid with its tools, the note on the current cell, and the list of faults.
import { button, counted, element, fill, sentence } from "../elements.js";
import { ask, command, say } from "../notices.js";
import { listenToClipboard } from "./clipboard.js";
import { faultLists } from "./faults.js";
import { Grid } from "./grid.js";
import { listenToKeys } from "./keys.js";

// `goTo` leads to a cell of any sheet. `onMove` is called as the cursor moves.
export function editor(sheet, goTo, onMove = () => {}) {
  const { job } = sheet;
  const note = element("p", { id: "cell-note", "aria-live": "polite" });
  const faults = element("div");
  const grid = new Grid(sheet, () => {
    showFaults();
    onMove();
  });
  listenToKeys(grid);
  listenToClipboard(grid, (id) => goTo({ sheet: id, row: job.layouts[id].first }));

  const acting = (action) => () => {
    action();
    if (grid.root.isConnected) grid.moveTo(grid.cursor);
  };
  const undo = button("Undo", () => job.undo(), { title: "Ctrl+Z" });
  const redo = button("Redo", () => job.redo(), { title: "Ctrl+Y" });
  const choices = button("Columns", () => {
    grid.withChoices = !grid.withChoices;
    refresh();
  }, { title: "Show how each column is read" });
  const find = element("input", { type: "search", placeholder: "Find rows", "aria-label": "Find rows", oninput: () => grid.find(find.value) });
  const removeRows = () => {
    const changes = sheet.removing(grid.selection.rows);
    grid.cursor = grid.anchor = { line: Math.min(grid.cursor.line, grid.anchor.line), place: grid.cursor.place };
    grid.change(changes);
    say(`Deleted ${counted(changes.reduce((sum, { count }) => sum + count, 0), "row")}.`);
  };
  const addColumn = button("Add column", command(async () => {
    const title = element("input", { "aria-label": "Heading" });
    if (await ask("The new column's heading", title, "Add")) grid.change(sheet.writing([[sheet.layout.header, { title: title.value }, title.value]]));
  }));
  const toErrors = button("", () => {
    const first = job.found.errors.find((fault) => job.order.includes(fault.sheet) && fault.row >= job.layouts[fault.sheet].first);
    if (first) goTo(first);
    else faults.scrollIntoView({ block: "center" });
  }, { class: "bad", hidden: true });
  const tools = element("div", { class: "tools" }, undo, redo,
    button("Insert row", acting(() => grid.change(sheet.inserting(grid.row)))), button("Delete rows", acting(removeRows)),
    choices, addColumn, toErrors, find);

  // A row that is still being typed is not blamed for what it lacks.
  function isEarly({ sheet: id, row, column }) {
    if (id !== sheet.id || row !== grid.enteredRow) return false;
    const cell = grid.columns[grid.placeOf(column)];
    return !cell || !sheet.text(row, cell) || (grid.isTyping && cell.key === grid.column.key);
  }

  let drawn;
  function showFaults() {
    const [errors, warnings] = [job.found.errors, job.found.warnings].map((found) => found.filter((fault) => !isEarly(fault)));
    const state = JSON.stringify([errors, warnings]);
    if (state !== drawn) {
      drawn = state;
      const marked = [...errors.map((fault) => ({ ...fault, kind: "error" })), ...warnings.map((fault) => ({ ...fault, kind: "warning" }))];
      grid.faults = marked.filter((fault) => fault.sheet === sheet.id);
      fill(faults, faultLists(sheet, errors, warnings, goTo));
      toErrors.hidden = !errors.length;
      toErrors.textContent = `Go to the first of ${counted(errors.length, "error")}`.replace("the first of 1 error", "the error");
      grid.drawRows();
      grid.drawCursor();
      return;
    }
    const fault = grid.faultAt(grid.row, grid.column);
    const { title, column } = grid.column;
    const unread = sheet.layout.table === "matrix" ? "-1 for the operation's input, and the quantity of each output." : "This column is not read.";
    const text = fault ? sentence(fault.message) : `${title && `${title}: `}${column?.note ?? unread}`;
    if (note.textContent !== text) note.textContent = text;
    note.className = fault?.kind ?? "";
  }

  function refresh() {
    undo.setAttribute("aria-disabled", !job.done.length);
    redo.setAttribute("aria-disabled", !job.undone.length);
    choices.setAttribute("aria-pressed", grid.withChoices);
    addColumn.hidden = sheet.layout.table !== "matrix";
    grid.refresh();
  }

  function show(cell) {
    if (grid.matches && !grid.matches.includes(cell.row)) grid.find((find.value = ""));
    grid.goTo(cell);
  }

  const under = element("div", { class: "under" }, note, element("small", { id: "cell-keys" }, "To leave the table: Esc, then Tab"));
  return { grid, refresh, show, faults, root: element("div", {}, tools, grid.root, under) };
}
