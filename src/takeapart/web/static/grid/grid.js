// Draws a sheet. Only the rows in sight are in the page, and one input lies over the cell that has the cursor.
import { classes, element, fill, sentence, textOf } from "../elements.js";
import { drawHeadings } from "./headings.js";

export const ROW_HEIGHT = 32;
const FEWEST_LINES = 5;
const BEYOND_SIGHT = 8;

export class Grid {
  cursor = { line: 0, place: 0 };
  anchor = this.cursor;
  sought = "";
  faults = [];
  holdsTab = false; // Tab passes over the grid until it is used, and again after Escape.

  // `onMove` is called whenever the cursor or what is under it may have changed.
  constructor(sheet, onMove) {
    Object.assign(this, { sheet, onMove, withChoices: sheet.isForeign });
    this.head = element("thead");
    this.body = element("tbody");
    this.widths = element("colgroup");
    this.table = element("table", {}, this.widths, this.head, this.body);
    this.input = element("input", {
      autocomplete: "off", autocapitalize: "off", spellcheck: "false", enterkeyhint: "next", "aria-describedby": "cell-note cell-keys",
    });
    this.root = element("div", { class: "cells", onscroll: () => this.drawRows() }, this.table, this.input);
    new ResizeObserver(() => this.columns && this.drawRows()).observe(this.table);
  }

  get column() { return this.columns[this.cursor.place]; }
  get row() { return this.rowAt(this.cursor.line); }
  get text() { return this.sheet.text(this.row, this.column); }

  // Lines are the rows that are shown. Blank ones follow the last, for new rows.
  rowAt(line) {
    if (!this.matches) return this.sheet.layout.first + line;
    return this.matches[line] ?? Math.max(this.sheet.rows.length, (this.matches.at(-1) ?? -1) + 1) + line - this.matches.length;
  }

  get selection() {
    const [from, to] = [this.anchor, this.cursor];
    const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, step) => Math.min(a, b) + step);
    return { rows: span(from.line, to.line).map((line) => this.rowAt(line)), columns: span(from.place, to.place).map((place) => this.columns[place]) };
  }

  find(sought) {
    this.sought = sought.trim().toLowerCase();
    this.cursor = this.anchor = { line: 0, place: this.cursor.place };
    this.root.scrollTop = 0;
    this.length = undefined;
    this.refresh();
  }

  refresh() {
    const { sheet } = this;
    this.columns = sheet.columns();
    if (!this.columns.length) this.columns = [{ at: 0, title: "", key: 0 }];
    // A row that is being edited stays in sight, though it may match no longer.
    if (!this.sought) this.matches = undefined;
    else if (this.length !== sheet.rows.length) {
      const added = this.length !== undefined && sheet.rows.length === this.length + 1 ? this.row : -1;
      const matches = (row) => row.some((cell) => textOf(cell).toLowerCase().includes(this.sought));
      this.matches = sheet.rows.flatMap((row, at) => (at >= sheet.layout.first && (at === added || matches(row)) ? at : []));
    }
    this.length = sheet.rows.length;
    this.filled = this.matches?.length ?? Math.max(0, sheet.rows.length - sheet.layout.first);
    this.lines = Math.max(FEWEST_LINES, this.filled + 1);
    [this.cursor, this.anchor] = [this.within(this.cursor), this.within(this.anchor)];
    this.table.setAttribute("aria-label", sheet.title);
    this.table.setAttribute("aria-rowcount", this.lines + 1);
    this.drawWidths();
    drawHeadings(this);
    this.drawRows();
    this.drawCursor();
  }

  within({ line, place }) {
    return { line: Math.max(0, Math.min(line, this.lines - 1)), place: Math.max(0, Math.min(place, this.columns.length - 1)) };
  }

  drawWidths() {
    const sample = this.sheet.rows.slice(this.sheet.layout.first, this.sheet.layout.first + 300);
    const widths = this.columns.map(({ at, title, column }) => {
      const letters = sample.reduce((most, row) => Math.max(most, textOf(row[at]).length), 0);
      const least = this.withChoices ? Math.max(104, 7 * (column?.said.length ?? 0) + 50) : column?.kind === "minutes" ? 104 : column?.names && column.names !== "tools" ? 136 : 72;
      return Math.min(300, Math.max(least, 8 * title.length + 28, 24 * Math.ceil((7.4 * letters + 20) / 24)));
    });
    widths.unshift(18 + 9 * Math.max(2, String(this.sheet.rows.length + 1).length));
    if (String(widths) === this.drawnWidths) return;
    this.drawnWidths = String(widths);
    fill(this.widths, widths.map((width) => element("col", { width })));
    this.table.style.width = `${widths.reduce((sum, width) => sum + width)}px`;
  }

  faultAt(row, { at, name }) {
    return this.faults.find((fault) => fault.row === row && fault.column !== null && fault.column === (typeof fault.column === "string" ? name : at));
  }

  drawRows() {
    const { root, sheet, cursor, anchor } = this;
    const first = Math.max(0, Math.min(this.lines, Math.floor(root.scrollTop / ROW_HEIGHT)) - BEYOND_SIGHT);
    const end = Math.min(this.lines, first + Math.ceil(innerHeight / ROW_HEIGHT) + 2 * BEYOND_SIGHT);
    const between = (value, a, b) => value >= Math.min(a, b) && value <= Math.max(a, b);
    const isRange = cursor.line !== anchor.line || cursor.place !== anchor.place;
    const drawn = (line) => {
      const row = this.rowAt(line);
      const cells = this.columns.map((column, place) => {
        const fault = this.faultAt(row, column);
        const chosen = isRange && between(line, cursor.line, anchor.line) && between(place, cursor.place, anchor.place);
        const kinds = classes(column.column?.numeric && "n", !column.column && sheet.layout.table !== "matrix" && "unread", chosen && "chosen", fault?.kind);
        return element("td", { class: kinds || false, title: fault && sentence(fault.message) }, sheet.text(row, column));
      });
      const fault = this.faults.find((one) => one.row === row);
      return element("tr", { "aria-rowindex": line + 2, "data-line": line },
        element("th", { scope: "row", class: fault?.kind }, String(row + sheet.data.first_row)), cells);
    };
    const gap = (lines) => {
      const made = element("tr", { "aria-hidden": "true" });
      made.style.height = `${lines * ROW_HEIGHT}px`;
      return lines > 0 && made;
    };
    fill(this.body, gap(first), Array.from({ length: end - first }, (_, step) => drawn(first + step)), gap(this.lines - end));
    const above = this.head.rows[0].cells[cursor.place + 1];
    Object.assign(this.input.style, {
      top: `${this.head.offsetHeight + cursor.line * ROW_HEIGHT}px`, left: `${above.offsetLeft}px`, width: `${above.offsetWidth}px`,
    });
  }

  drawCursor() {
    const { input, column, row } = this;
    if (!this.isTyping) {
      input.value = this.text;
      if (document.activeElement === input) input.select();
    }
    const fault = this.faultAt(row, column);
    input.className = classes(column.column?.numeric && "n", fault?.kind);
    input.setAttribute("aria-invalid", fault?.kind === "error");
    input.setAttribute("aria-label", `${column.title || "No heading"}, row ${row + this.sheet.data.first_row}`);
    this.onMove();
  }

  moveTo(wanted, { extend = false } = {}) {
    this.isTyping = this.isEditing = false;
    this.holdsTab = true;
    this.cursor = this.within(wanted);
    if (!extend) this.anchor = this.cursor;
    if (this.row !== this.enteredRow) this.enteredRow = undefined;
    const { root, cursor } = this;
    const [corner, above] = [0, cursor.place + 1].map((place) => this.head.rows[0].cells[place]);
    const top = cursor.line * ROW_HEIGHT;
    root.scrollTop = Math.min(top, Math.max(root.scrollTop, top + ROW_HEIGHT + this.head.offsetHeight - root.clientHeight));
    root.scrollLeft = Math.min(above.offsetLeft - corner.offsetWidth, Math.max(root.scrollLeft, above.offsetLeft + above.offsetWidth - root.clientWidth));
    this.drawRows();
    this.input.focus({ preventScroll: true });
    this.input.scrollIntoView({ block: "nearest" });
    this.drawCursor();
  }

  // A column is given by its position in the sheet, or by its name.
  placeOf(column) {
    return column === undefined ? -1 : this.columns.findIndex(({ at, name }) => column === at || column === name);
  }

  goTo({ row, column }) {
    const place = this.placeOf(column);
    const line = this.matches ? this.matches.indexOf(row) : row - this.sheet.layout.first;
    this.moveTo({ line: line || 0, place });
  }

  // `text` gives what goes in each column.
  fillSelection(text) {
    const { rows, columns } = this.selection;
    this.change(this.sheet.writing(rows.flatMap((row) => columns.map((column) => [row, column, text(column)]))));
  }

  change(changes, group) {
    const { sheet, row, column } = this;
    sheet.job.change(changes, { group, place: { sheet: sheet.id, row, column: column.at ?? column.name } });
  }
}
