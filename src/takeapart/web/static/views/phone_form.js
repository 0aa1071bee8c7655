// The results form in a file of its own. It keeps its entries on the phone, and saves them as CSV.
import { $, saveFile, textOf } from "../elements.js";
import { resultsForm } from "./results_form.js";

const blank = JSON.parse($("rows").textContent);
const storageKey = `results ${blank[1]?.[blank[0].indexOf("plan")]}`;
let sheet = blank;
try {
  sheet = JSON.parse(localStorage.getItem(storageKey)) ?? blank;
} catch {
  $("unkept").hidden = false;
}

$("form").replaceChildren(resultsForm(() => sheet, (changes) => {
  for (const { at, count, rows } of changes) sheet.splice(at, count, ...rows);
  try {
    localStorage.setItem(storageKey, JSON.stringify(sheet));
  } catch {
    $("unkept").hidden = false;
  }
}).root);

// An apostrophe keeps a spreadsheet from running a name. takeapart takes it off again.
const looksLikeFormula = (cell) => typeof cell === "string" && /^'*[=+\-@\t\r]/.test(cell);
const csvCell = (cell) => `"${looksLikeFormula(cell) ? "'" : ""}${textOf(cell).replaceAll('"', '""')}"`;
$("save").onclick = () => {
  const lines = sheet.map((row) => row.slice(0, blank[0].indexOf("said")).map(csvCell).join(","));
  saveFile("results.csv", new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" }));
};
