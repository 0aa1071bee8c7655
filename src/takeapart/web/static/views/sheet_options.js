// What a user may say of a whole sheet: which table it is, whose it is, and where its headings are.
import { button, element, field, select } from "../elements.js";
import { replaceOrAdd } from "../files.js";
import { keyOf } from "../grid/names.js";
import { Sheet } from "../grid/sheet.js";
import { ask, command, say } from "../notices.js";
import { STOCK, TABLE_OPTIONS } from "../schema.js";

export function sheetOptions(sheet) {
  const { job, data } = sheet;
  const change = (changes) => job.change(changes, { place: { sheet: sheet.id } });
  const kind = select([["ignore", "Not read"], ...TABLE_OPTIONS], "", {
    onchange: command(async () => {
      const table = kind.value;
      const others = Sheet.all(job).filter((other) => other.id !== sheet.id && other.layout.table === table && STOCK.includes(table));
      const filled = others.filter((other) => other.count);
      const list = replaceOrAdd(filled, filled[0]);
      if (filled.length && !(await ask("Replace, or add?", field(sheet.source, list), "Go on"))) return refresh();
      const gone = others.filter((other) => !other.count || other.id === list.value).map(({ id }) => id);
      return change([sheet.choosing({ table, columns: {} }), { order: job.order.filter((id) => !gone.includes(id)) }]);
    }),
  });
  const product = element("input", { autocomplete: "off", onchange: () => change(renaming(sheet, product.value.trim())) });
  const row = element("input", { type: "number", class: "short", min: data.first_row, onchange: () => {
    const header = row.valueAsNumber - data.first_row;
    if (Number.isInteger(header) && header >= 0 && header < sheet.rows.length) change([sheet.choosing({ header, columns: {} })]);
    else row.value = sheet.layout.header + data.first_row;
  } });
  const confirm = button("Looks right", () => {
    change([sheet.choosing({ table: sheet.layout.table, columns: { ...sheet.layout.confirmed, ...data.chosen.columns } })]);
    say("The next file with these headings will be read the same way.");
    kind.focus();
  });
  const source = element("p", { class: "note" });
  const fields = { kind: field("Table", kind), product: field("Product", product), row: field("Headings in row", row) };

  function refresh() {
    const { layout } = sheet;
    fields.kind.hidden = !data.file;
    fields.row.hidden = data.keyed || !(data.file && (layout.header || sheet.isForeign));
    fields.product.hidden = !layout.needs_product;
    const guesses = Object.keys(layout.confirmed ?? {}).filter((at) => !data.chosen.columns[at]).length;
    confirm.hidden = !data.file || !guesses;
    if (job.checked === job.edits || !job.edits) {
      kind.value = layout.table || "ignore";
      if (document.activeElement !== row) row.value = layout.header + data.first_row;
    }
    if (document.activeElement !== product) product.value = sheet.product;
    source.textContent = [
      data.file && `From ${sheet.source}${layout.system ? `, an export of ${layout.system}` : ""}.`,
      data.remembered && "Read as you chose last time.",
      !confirm.hidden && "Yellow columns are guesses. Correct any under its heading.",
    ].filter(Boolean).join(" ");
  }

  return { refresh, root: element("div", { class: "tools options" }, Object.values(fields), confirm, source) };
}

// The other tables follow, unless another sheet still describes the old name.
function renaming(sheet, name) {
  const old = keyOf(sheet.product);
  const others = Sheet.all(sheet.job).filter(({ id, table }) => id !== sheet.id && table && table.name !== "log");
  const isShared = others.some((other) => keyOf(other.product) === old && other.layout.table === sheet.layout.table);
  const follow = (other) => {
    const columns = other.columns().filter(({ column }) => column?.names === "items");
    const cells = other.rows.flatMap((_, row) => columns.filter((column) => row >= other.layout.first && keyOf(other.text(row, column)) === old).map((column) => [row, column, name]));
    return [...other.writing(cells), ...(keyOf(other.product) === old ? [other.choosing({ product: name })] : [])];
  };
  return [sheet.choosing({ product: name }), ...(old && name && !isShared ? others.flatMap(follow) : [])];
}
