// The names that a job's sheets hold, whether or not the tables can be read yet.
import { Sheet } from "./sheet.js";

export const keyOf = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();

// By key, from the columns that `wanted` accepts.
export function namesIn(job, wanted, rowsOf = () => () => true) {
  const found = new Map();
  for (const sheet of Sheet.all(job).filter(({ table }) => table && table.name !== "log")) {
    const { rows, layout, product } = sheet;
    if (product && wanted({ name: "product", names: "items" }, sheet)) found.set(keyOf(product), product);
    for (const column of sheet.columns().filter((one) => one.at !== undefined && one.column && wanted(one.column, sheet))) {
      const counts = rowsOf(sheet);
      const texts = new Set();
      for (let row = layout.first; row < rows.length; row++) if (counts(row)) texts.add(sheet.text(row, column).trim());
      for (const text of texts) if (text && !found.has(keyOf(text))) found.set(keyOf(text), text);
    }
  }
  return found;
}

// Where steps have no numbers of their own, one may be named by its row.
export function stepInRow({ sheet, columns, column }, number) {
  const [step, id] = ["step", "id"].map((wanted) => columns.find(({ name }) => name === wanted));
  const row = number - sheet.data.first_row;
  return column.name === "after" && step && !id && row >= sheet.layout.first && sheet.text(row, step).trim();
}

// What may be typed at the grid's cursor. Steps, joints and parts are those of the row's own product.
export function namesFor(grid) {
  const { sheet: own, row: here, column: { column } } = grid;
  if (!column?.names) return column?.choices ?? [];
  const kinds = own.layout.table === "scenarios" ? ["items", "resources"] : [column.names];
  const item = own.layout.table === "supply" && grid.columns.find(({ name }) => name === "item");
  const product = ["steps", "joints", "parts"].includes(column.names) && keyOf(item ? own.text(here, item) : own.productAt(here));
  const rowsOf = (sheet) => {
    const named = product !== false && sheet.columns().find(({ name, at }) => name === "product" && at !== undefined);
    let current = sheet.product;
    return (row) => {
      current = (named && sheet.text(row, named).trim()) || current;
      const isHere = sheet.id === own.id && row === here;
      return !isHere && (product === false || keyOf(current) === product);
    };
  };
  const isPart = (other, sheet) => kinds.includes("items") && other.names === "parts" && sheet.layout.table === "joints";
  const wanted = (other, sheet) => (kinds.includes(other.names) && !other.list) || isPart(other, sheet);
  return [...namesIn(own.job, wanted, rowsOf).values()];
}
