// One sheet of a job, as columns and lines. Its methods that end in -ing give changes, and make none.
import { sentence, textOf } from "../elements.js";
import { columnMeant, rankOf, STOCK, tableNamed } from "../schema.js";

export const isBlank = (row) => row.every((cell) => typeof cell === "string" && !cell.trim());
const orders = new WeakMap();

export class Sheet {
  constructor(job, id) {
    Object.assign(this, { job, id });
  }

  static all(job) {
    return job.order.map((id) => new Sheet(job, id)).sort((one, other) => rankOf(one.layout.table) - rankOf(other.layout.table));
  }

  get data() { return this.job.sheets[this.id]; }
  get rows() { return this.data.rows; }
  get layout() { return this.job.layouts[this.id]; }
  get table() { return tableNamed(this.layout.table, this.layout.form); }
  get header() { return this.rows[this.layout.header] ?? []; }
  get product() { return this.layout.needs_product ? this.data.chosen.product || this.layout.product : ""; }
  get source() { return [this.data.file, this.data.sheet].filter(Boolean).join(", sheet "); }

  get title() {
    return this.table ? sentence(this.layout.table) + (this.product && `: ${this.product}`) : this.data.sheet || this.data.file;
  }

  get named() { return this.title + (this.source && ` from ${this.source}`); }

  get count() {
    let count = 0;
    for (let at = this.layout.first; at < this.rows.length; at++) count += !isBlank(this.rows[at]);
    return count;
  }

  // Whether any header is not simply a column's own name.
  get isForeign() {
    const isOwn = ({ title, column }) => !title || (column && columnMeant(title.toLowerCase()) === column.name);
    return !this.table || (this.layout.table !== "matrix" && !this.columns().every(isOwn));
  }

  isLike(other) {
    const titles = (sheet) => sheet.header.map(textOf).join("\t");
    return STOCK.includes(this.layout.table) || (this.product ? this.product === other.product : titles(this) === titles(other));
  }

  // The sheet's own columns, with their position `at`, and then those that its table could have.
  columns() {
    const { table, layout, header } = this;
    const known = new Map((table?.columns ?? []).map((column) => [column.name, column]));
    const read = new Set(Object.values(layout.columns).map(({ name }) => name));
    const width = this.rows.reduce((most, row, at) => (at < layout.header ? most : Math.max(most, row.length)), 0);
    const own = Array.from({ length: width }, (_, at) => {
      const title = textOf(header[at]).trim();
      const plain = columnMeant(title);
      const reading = known.has(plain) && plain !== title && layout.columns[at]?.name === plain && !this.data.chosen.columns[at]
        ? { name: plain, as: title }
        : layout.columns[at] ?? (known.has(plain) && !read.has(plain) && !known.get(plain).extra ? { name: plain, as: title } : {});
      return { ...reading, at, title, key: header.indexOf(header[at]) === at && title ? plain : at, column: known.get(reading.name) };
    });
    const present = new Set(own.map(({ name }) => name));
    const absent = [...known.values()].filter((c) => !c.extra && !present.has(c.name) && !(c.from_file && layout.needs_product));
    const all = [...own, ...absent.map((column) => ({ name: column.name, as: column.name, title: column.name, key: column.name, column }))];
    return this.inSteadyOrder(all);
  }

  // A column that gets its first cell stays where it was shown.
  inSteadyOrder(columns) {
    const keys = columns.map(({ key }) => key);
    const before = orders.get(this.data);
    if (before?.length === keys.length && new Set(keys).size === keys.length && keys.every((key) => before.includes(key))) {
      return before.map((key) => columns[keys.indexOf(key)]);
    }
    orders.set(this.data, keys);
    return columns;
  }

  text(row, { at }) {
    return textOf(this.rows[row]?.[at]);
  }

  // The product of a row, which may stand in a row above it.
  productAt(row) {
    const column = this.columns().find(({ name, at }) => at !== undefined && ["product", "parent", "input"].includes(name));
    for (let at = Math.min(row, this.rows.length - 1); column && at >= this.layout.first; at--) {
      if (this.text(at, column).trim()) return this.text(at, column).trim();
    }
    return this.product;
  }

  // Each cell is a row, a column and a text. Rows and columns that the sheet lacks are added.
  writing(cells) {
    const rows = new Map();
    const added = new Map();
    let width = this.columns().filter(({ at }) => at !== undefined).length;
    const put = (row, at, text) => {
      if (!rows.has(row)) rows.set(row, [...(this.rows[row] ?? [])]);
      while (rows.get(row).length <= at) rows.get(row).push("");
      rows.get(row)[at] = text;
    };
    for (const [row, column, text] of cells) {
      if (text === this.text(row, column)) continue;
      if (column.at === undefined && !added.has(column)) {
        added.set(column, width);
        put(this.layout.header, width++, column.title);
      }
      put(row, column.at ?? added.get(column), text);
    }
    const last = [...rows.keys()].reduce((most, row) => Math.max(most, row), 0);
    for (let row = this.rows.length; row < last; row++) if (!rows.has(row)) rows.set(row, []);
    return this.inRuns([...rows.keys()]).map(([at, count]) => ({
      id: this.id,
      at,
      count: Math.max(0, Math.min(count, this.rows.length - at)),
      rows: Array.from({ length: count }, (_, step) => rows.get(at + step)),
    }));
  }

  removing(rows) {
    const runs = this.inRuns(rows.filter((row) => row < this.rows.length));
    return runs.reverse().map(([at, count]) => ({ id: this.id, at, count, rows: [] }));
  }

  inserting(at) {
    return at < this.rows.length ? [{ id: this.id, at, count: 0, rows: [[]] }] : [];
  }

  choosing(choices) {
    return { id: this.id, chosen: { ...this.data.chosen, header: this.layout.header, ...choices } };
  }

  said(name) {
    return this.table?.columns.find((column) => column.name === name && name !== "minutes")?.said ?? name;
  }

  // No two columns are read as the same.
  reading(at, target) {
    const rivals = this.columns().filter((other) => other.at !== undefined && other.at !== at && other.name === columnMeant(target));
    const columns = { ...this.data.chosen.columns, ...Object.fromEntries(rivals.map((other) => [other.at, "ignore"])), [at]: target };
    const naming = textOf(this.header[at]).trim() || target === "ignore" ? [] : this.writing([[this.layout.header, { at }, target]]);
    return [...naming, this.choosing({ columns })];
  }

  inRuns(rows) {
    const runs = [];
    for (const row of rows.sort((a, b) => a - b)) {
      if (runs.length && runs.at(-1)[0] + runs.at(-1)[1] === row) runs.at(-1)[1] += 1;
      else runs.push([row, 1]);
    }
    return runs;
  }
}
