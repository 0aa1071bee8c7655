// The tables and their columns, as the server has them.
import { sentence } from "./elements.js";
import { request } from "./server.js";

export const { tables } = await request("/page/schema");
export const tableNamed = (name, form = "") => tables.find((table) => table.name === name && table.form === form);
export const TABLE_OPTIONS = [...new Set(tables.map(({ name }) => name))].map((name) => [name, sentence(name)]);
export const STOCK = ["supply", "demand", "items", "resources"];
const ORDER = ["", "steps", "bom", "joints", "blocks", "parts", "operations", "matrix", ...STOCK];
export const rankOf = (name) => (ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length + (name === "log")); // As a user goes about it.
const UNITS = ["minutes", "hours", "seconds", "mm:ss"];

// A time is chosen with its unit, as in "hours" or "teardown_seconds".
export const columnMeant = (target) => target.replace(/(hours|seconds|mm:ss|time)$/, "minutes");
export const unitOptions = (name) => UNITS.map((unit) => name.replace("minutes", unit)).map((target) => [target, target.replace("_", " ")]);

export function newSheet(name, product = "") {
  const own = tableNamed(name).columns.filter((column) => !column.extra && !(product && column.from_file));
  const header = own.map((column) => (name === "resources" && column.name === "minutes" ? "hours" : column.name));
  const chosen = { table: name, product, header: 0, columns: {} };
  return { file: "", sheet: "", first_row: 0, keyed: false, decimal_point: true, signs: [], chosen, rows: [header] };
}

export const newId = () => [...crypto.getRandomValues(new Uint32Array(2))].map((number) => number.toString(36)).join("");
