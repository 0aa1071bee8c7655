// The keyboard and the mouse in a grid, as in a spreadsheet.
import { say } from "../notices.js";
import { Completion } from "./completion.js";
import { ROW_HEIGHT } from "./grid.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export function listenToKeys(grid) {
  const { input, sheet } = grid;
  let typing; // All that is typed into a cell is undone together.
  let tabbedFrom;

  const write = () => {
    if (!grid.isTyping) typing = {};
    Object.assign(grid, { isTyping: true, holdsTab: true, enteredRow: grid.row, anchor: grid.cursor });
    grid.change(sheet.writing([[grid.row, grid.column, input.value]]), typing);
  };
  const completion = new Completion(grid, write);
  const move = (line, place, options) => {
    completion.close();
    grid.moveTo({ line, place }, options);
  };
  const edit = () => {
    typing = {};
    grid.isTyping = grid.isEditing = grid.holdsTab = true;
    input.setSelectionRange(input.value.length, input.value.length);
  };

  const withControl = (key, shiftKey) => {
    if (key === "z" || key === "y") {
      grid.isTyping = grid.isEditing = false;
      completion.close();
      sheet.job.undoByKey(key, shiftKey);
    } else if (key === "a" && !grid.isTyping) {
      grid.anchor = grid.within({ line: grid.filled - 1, place: Infinity });
      move(0, 0, { extend: true });
    } else if (key === "d") {
      const { rows } = grid.selection;
      const from = rows.length > 1 ? rows[0] : grid.rowAt(Math.max(0, grid.cursor.line - 1));
      grid.isTyping = false;
      grid.fillSelection((column) => sheet.text(from, column));
    } else {
      return false;
    }
    return true;
  };

  // Whether the key was the grid's.
  const pressed = ({ key, shiftKey, altKey, ctrlKey, metaKey }) => {
    const { line, place } = grid.cursor;
    const control = (ctrlKey || metaKey) && !altKey;
    const extend = { extend: shiftKey };
    if (completion.takes(key, altKey)) return true;
    if (key === "Tab") {
      const next = line * grid.columns.length + place + (shiftKey ? -1 : 1);
      if (!grid.holdsTab || next < 0 || next >= grid.lines * grid.columns.length) return false;
      tabbedFrom ??= place;
      move(Math.floor(next / grid.columns.length), next % grid.columns.length);
      return true;
    }
    if (key === "Enter" && !control) {
      move(line + (shiftKey ? -1 : 1), tabbedFrom ?? place);
    } else if (key === "Escape") {
      const wasTyping = grid.isTyping;
      move(line, place);
      if (wasTyping && sheet.job.done.at(-1)?.group === typing) sheet.job.undo();
      grid.holdsTab = Boolean(wasTyping);
      if (!wasTyping) say("Tab now leaves the table.");
    } else if (key === "F2") {
      edit();
    } else if (ARROWS[key] && !altKey && !(grid.isEditing && ARROWS[key][1])) {
      const [down, right] = ARROWS[key].map((step) => step * (control ? 1e7 : 1));
      move(Math.min(line + down, control && down > 0 ? Math.max(0, grid.filled - 1) : Infinity), place + right, extend);
    } else if (key === "PageUp" || key === "PageDown") {
      move(line + (key === "PageUp" ? -1 : 1) * Math.floor(grid.root.clientHeight / ROW_HEIGHT - 2), place, extend);
    } else if ((key === "Home" || key === "End") && !grid.isTyping) {
      move(!control ? line : key === "Home" ? 0 : grid.filled - 1, key === "Home" ? 0 : Infinity, extend);
    } else if ((key === "Delete" || key === "Backspace") && !grid.isTyping) {
      grid.fillSelection(() => "");
    } else {
      return control && withControl(key.toLowerCase(), shiftKey);
    }
    tabbedFrom = undefined;
    return true;
  };

  input.addEventListener("keydown", (event) => !event.isComposing && pressed(event) && event.preventDefault());
  input.addEventListener("input", () => {
    write();
    completion.offer();
  });
  input.addEventListener("focus", () => !grid.isTyping && input.select());
  input.addEventListener("blur", () => {
    if (!document.hasFocus()) return; // A visit to Excel.
    completion.close();
    grid.holdsTab = grid.isTyping = grid.isEditing = false;
    grid.enteredRow = undefined;
    grid.onMove();
  });
  input.addEventListener("dblclick", () => !grid.isTyping && edit());
  input.addEventListener("mousedown", (event) => {
    if (grid.isTyping || event.button) return;
    event.preventDefault();
    tabbedFrom = undefined;
    move(grid.cursor.line, grid.cursor.place);
  });
  input.addEventListener("touchend", () => document.activeElement === input && !grid.isTyping && edit());

  const cellUnder = ({ target }) => {
    const cell = target.closest("tbody :is(td, th)");
    return cell && { line: Number(cell.parentElement.dataset.line), place: cell.cellIndex - 1 };
  };
  grid.body.addEventListener("mousedown", (event) => {
    const cell = cellUnder(event);
    if (!cell || event.button) return;
    event.preventDefault();
    tabbedFrom = undefined;
    if (cell.place < 0) grid.anchor = grid.within({ line: event.shiftKey ? grid.anchor.line : cell.line, place: Infinity });
    move(cell.line, cell.place, { extend: event.shiftKey || cell.place < 0 });
  });
  grid.body.addEventListener("mousemove", (event) => {
    const cell = event.buttons === 1 && !grid.isTyping && document.activeElement === input && cellUnder(event);
    if (cell && (cell.line !== grid.cursor.line || cell.place !== grid.cursor.place)) move(cell.line, cell.place, { extend: true });
  });
}
