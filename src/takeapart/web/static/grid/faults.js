// Errors and warnings as lists. Each leads to its cell, and offers the choices that would settle it.
import { button, counted, element, sentence, textOf } from "../elements.js";
import { Sheet } from "./sheet.js";

let areWarningsOpen = true;

// Of the warnings, those about this sheet. What was guessed stands under the headings instead, and until there is a
// plan, the button for the next step says what the whole still lacks.
export function faultLists({ job, id }, errors, found, goTo) {
  const all = found.filter(({ sheet, message }) => (sheet ? sheet === id : job.outcomes.plan) && !/^(read as the|not used:)/.test(message));
  const warnings = all.filter((fault) => !fault.harmless);
  const notes = all.filter((fault) => fault.harmless && fault.row !== null);
  const list = (faults) => element("ul", {}, faults.map((fault) => line(job, fault, goTo)));
  const ontoggle = ({ target }) => (areWarningsOpen = target.open);
  return [
    errors.length > 0 && element("section", { id: "errors", class: "faults" }, element("h2", {}, `${counted(errors.length, "error")} to mend`), list(errors)),
    warnings.length + notes.length > 0 && element("details", { id: "warnings", class: "faults", open: areWarningsOpen, ontoggle },
      element("summary", {}, counted(warnings.length + notes.length, "warning")), list([...warnings, ...notes])),
  ];
}

function line(job, fault, goTo) {
  if (!job.order.includes(fault.sheet)) return element("li", {}, fault.place ? `${fault.place}: ${fault.message}` : sentence(fault.message));
  const sheet = new Sheet(job, fault.sheet);
  const title = (at) => (typeof at === "string" ? at : textOf(sheet.header[at]));
  const place = [sheet.title, fault.row !== null && `row ${fault.row + sheet.data.first_row}`, fault.column !== null && title(fault.column)];
  const choice = ({ column, as }) => button(as === "ignore" ? `Do not read ${title(column)}` : `Read ${title(column)} as ${sheet.said(as)}`, () => {
    job.change(sheet.reading(column, as), { place: { sheet: sheet.id } });
    goTo({ sheet: sheet.id, row: sheet.layout.first, column });
  });
  const column = sheet.columns().find(({ at }) => at === fault.column);
  const text = column ? sheet.text(fault.row, column) : "";
  const slip = fault.meant && [...fault.message.matchAll(/"(.+?)"/g)].map(([, name]) => name).find((name) => name !== fault.meant && text.includes(name));
  const mending = slip && fault.row >= sheet.layout.first && button(`Use ${fault.meant}`, () => {
    job.change(sheet.writing([[fault.row, column, text.replace(slip, () => fault.meant)]]), { place: fault });
    goTo(fault);
  });
  return element("li", {},
    button(place.filter(Boolean).join(", "), () => goTo(fault), { class: "link" }), ": ", fault.message,
    (mending || fault.choices.length > 0) && element("div", { class: "tools" }, mending, fault.choices.map(choice)));
}
