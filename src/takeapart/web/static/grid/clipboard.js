// Copying and pasting, in the text that spreadsheets use: tabs, new lines, and quotes around a cell that holds either.
import { counted } from "../elements.js";
import { upload } from "../files.js";
import { command, say, showAlert } from "../notices.js";
import { keyOf } from "./names.js";
import { isBlank } from "./sheet.js";

const MOST_LETTERS = 15e6;
const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/y;

function cellsOf(pasted) {
  const text = pasted.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (CELL.lastIndex = 0; ;) {
    const [, quoted, plain, end] = CELL.exec(text);
    rows.at(-1).push(plain ?? (/[\t\n"]/.test(quoted) ? quoted.replaceAll('""', '"') : `"${quoted}"`));
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

const asText = (rows) => rows.map((row) => row.map((cell) => (/[\t\n\r"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join("\t")).join("\n");

// `onReplaced` gets the id of a sheet that has taken this one's place.
export function listenToClipboard(grid, onReplaced) {
  const { input, sheet } = grid;
  const copy = (event) => {
    if (grid.isTyping) return;
    event.preventDefault();
    const { rows, columns } = grid.selection;
    event.clipboardData.setData("text/plain", asText(rows.map((row) => columns.map((column) => sheet.text(row, column)))));
    if (event.type === "cut") grid.fillSelection(() => "");
  };
  input.addEventListener("copy", copy);
  input.addEventListener("cut", copy);
  input.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!text || (grid.isTyping && !/[\t\n]./s.test(text.trim()))) return;
    event.preventDefault();
    if (text.length > MOST_LETTERS) showAlert([{ message: "That is too much to paste. Save it as a file, and drop that here." }]);
    else command(paste)(grid, cellsOf(text), onReplaced);
  });
}

async function paste(grid, cells, onReplaced) {
  const { sheet } = grid;
  grid.isTyping = grid.isEditing = false;
  const titles = cells[0].map(keyOf);
  const byTitle = titles.map((title) => grid.columns.find((column) => title && [column.title, column.name ?? ""].map(keyOf).includes(title)));
  const hasOwnTitles = cells.length > 1 && byTitle.some(Boolean) && titles.every((title, at) => !title || byTitle[at]) && titles.length > 1;
  if (!hasOwnTitles && !sheet.count && cells.length > 1 && cells.some((row) => row.length > 1)) {
    const whole = await asWholeSheet(sheet, cells);
    if (whole) return onReplaced(whole);
  }
  if (cells.length === 1 && cells[0].length === 1) return grid.fillSelection(() => cells[0][0]);
  const lines = hasOwnTitles ? cells.slice(1) : cells;
  const [line, place] = ["line", "place"].map((part) => Math.min(grid.cursor[part], grid.anchor[part]));
  const width = lines.reduce((most, row) => Math.max(most, row.length), 0);
  const targets = Array.from({ length: width }, (_, at) => (hasOwnTitles ? byTitle[at] : grid.columns[place + at]) ?? { title: "" });
  const written = lines.flatMap((row, step) => row.map((text, at) => [grid.rowAt(line + step), targets[at], text]));
  grid.change(sheet.writing(written));
  return say(`Pasted ${counted(lines.length, "row")}${hasOwnTitles ? ", each column under its heading" : ""}.`);
}

// Cells with headings of their own, pasted into an empty table, are read as a file would be.
async function asWholeSheet(sheet, cells) {
  const { job, layout, product } = sheet;
  const file = new File([`sep=\t\n${asText(cells)}\n`], "pasted.txt");
  const { added: [pasted] } = await upload(job, [file], { table: layout.table, product }).catch(() => ({ added: [] }));
  const read = Object.values(pasted?.layout.columns ?? {});
  const hasHeadings = read.some(({ name, guessed }) => name && !guessed) || read.filter(({ name }) => name).length > 1;
  if (!hasHeadings || pasted.header.some((cell) => /^[\d.,]+$/.test(cell)) || isBlank(pasted.header)) return undefined;
  job.change([{ order: job.order.map((id) => (id === sheet.id ? pasted.id : id)) }], { place: { sheet: sheet.id } });
  say(`Pasted ${counted(pasted.count, "row")} with their headings. Check how each column is read.`);
  return pasted.id;
}
