// Files that are chosen or dropped, and where their sheets go.
import { $, counted, element, field, select } from "./elements.js";
import { Sheet } from "./grid/sheet.js";
import { ask, command, say, showAlert } from "./notices.js";
import { form } from "./server.js";

let taking;

export function chooseFiles(take) {
  taking = take;
  $("files").click();
}

// `take` gets what is dropped anywhere on the page.
export function listenForFiles(take) {
  $("files").onchange = command(() => {
    const [files, taker] = [[...$("files").files], taking ?? take];
    [$("files").value, taking] = ["", undefined];
    return files.length && taker(files);
  });
  document.ondragover = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    document.body.classList.remove("dragging");
    const { files, items } = event.dataTransfer;
    if (!files.length) return;
    event.preventDefault();
    if ([...items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      showAlert([{ message: "That is a folder. Open it, and drop the files that it holds." }]);
    } else {
      command(take)([...files]);
    }
  };
}

export async function upload(job, files, fields) {
  const { sheets, layouts, pictures, models, warnings } = await job.ask("files", form(files, fields));
  Object.assign(job.sheets, sheets);
  Object.assign(job.layouts, layouts);
  return { added: Object.keys(sheets).map((id) => new Sheet(job, id)), pictures, models, warnings };
}

// Its value is the id of the sheet that is to go, or blank.
export const replaceOrAdd = (sheets, likely) =>
  select([["", "Add it to the others"], ...sheets.map(({ id, named }) => [id, `Replace ${named}`])], likely?.id ?? "");

// Gives the id of the first new sheet. Next week's export takes the place of this week's, once the user agrees.
export async function addFiles(job, files) {
  const { added, pictures, models, warnings } = await upload(job, files);
  const present = Sheet.all(job);
  const alike = (sheet) => present.filter((other) => other.table && other.layout.table === sheet.layout.table);
  const lists = new Map();
  for (const sheet of added) {
    const others = alike(sheet).filter((other) => other.count);
    const free = others.filter((other) => ![...lists.values()].some((list) => list.value === other.id));
    const likely = free.find((other) => other.source === sheet.source) ?? free.find((other) => other.isLike(sheet));
    if (others.length) lists.set(sheet, replaceOrAdd(others, likely));
  }
  const questions = [...lists].map(([sheet, list]) => field(sheet.source, list));
  if (lists.size && !(await ask("Replace, or add?", element("div", { class: "stack" }, questions), "Go on"))) return undefined;

  const gone = new Set([...lists.values()].map((list) => list.value));
  for (const sheet of added) {
    const empty = alike(sheet).filter((other) => !other.count);
    for (const other of empty) gone.add(other.id);
    const [named] = [...empty, ...present.filter(({ id }) => id === lists.get(sheet)?.value)].filter((other) => other.product);
    if (named && sheet.layout.needs_product && alike(sheet).length === 1 && added.length === 1) {
      job.change([sheet.choosing({ product: named.product })], { undoable: false });
    }
  }
  if (added.length) job.change([{ order: [...job.order.filter((id) => !gone.has(id)), ...added.map(({ id }) => id)] }]);
  else job.later(0);
  const counts = [[added.length, "table"], [pictures, "picture"], [models, "model"]].filter(([count]) => count);
  say(`Added ${counts.map(([count, what]) => counted(count, what)).join(" and ")}.`);
  showAlert(warnings);
  return added.find((sheet) => sheet.isForeign)?.id ?? added[0]?.id;
}
