// A grid's headings: each with what it is read as, or for a time with its unit.
import { classes, element, fill, select } from "../elements.js";
import { columnMeant, tables, unitOptions } from "../schema.js";

export function drawHeadings(grid) {
  const { sheet, head } = grid;
  const state = JSON.stringify([grid.withChoices, sheet.layout.table, grid.columns.map((c) => [c.at, c.title, c.as, c.doubt, c.guessed])]);
  if (state === grid.drawnHeadings) return;
  grid.drawnHeadings = state;
  const focused = head.contains(document.activeElement) && document.activeElement.dataset.control;
  fill(head, element("tr", { "aria-rowindex": 1 },
    element("th", { scope: "col" }, element("span", { class: "unseen" }, "Row")),
    grid.columns.map((column, place) => element("th", {
      scope: "col",
      title: column.column?.note,
      class: classes(column.column?.numeric && "n", column.at === undefined && "absent", column.doubt && "error"),
    }, grid.withChoices && column.at !== undefined ? withChoice(grid, column, place) : plain(grid, column, place)))));
  head.querySelector(`[data-control="${focused}"]`)?.focus();
}

function plain(grid, column, place) {
  const { title, name } = column;
  if (column.column?.kind !== "minutes" || grid.sheet.layout.table === "log") {
    return [title || element("span", { class: "unseen" }, "No heading"), column.column?.needed && element("span", { class: "needed", title: "Needed" }, " *")];
  }
  return [element("span", { class: isOwnTitle(column) ? "unseen" : "own" }, title), list(grid, column, place, unitOptions(name), `Unit of ${title}`)];
}

function withChoice(grid, column, place) {
  const { sheet } = grid;
  const title = element("input", {
    value: column.title, "aria-label": `Heading of column ${place + 1}`, "data-control": `title ${place}`, autocomplete: "off",
    onchange: () => grid.change(sheet.writing([[sheet.layout.header, column, title.value]])),
  });
  const forms = [sheet.table, ...tables.filter(({ name }) => name === sheet.layout.table)].filter(Boolean);
  const meanings = ({ name, said }) => (name.endsWith("minutes") ? unitOptions(name) : [[name, said]]);
  const options = [["ignore", "not read"], ...new Map(forms.flatMap((form) => form.columns.flatMap(meanings)))];
  const isFixed = !sheet.table || ["matrix", "log"].includes(sheet.layout.table);
  return [element("span", { class: "unseen" }, column.title || "No heading"), title,
    !isFixed && list(grid, column, place, options, `Read ${column.title || `column ${place + 1}`}`)];
}

const isOwnTitle = ({ title, name }) => columnMeant(title) === name && !title.endsWith("time");

function list(grid, column, place, options, label) {
  const { sheet } = grid;
  const unsettled = column.doubt ? "which?" : column.as?.endsWith("time") && "which unit?";
  const made = select([...(unsettled ? [["", unsettled]] : []), ...options], unsettled ? "" : (column.as ?? "ignore"), {
    "aria-label": label,
    "data-control": `list ${place}`,
    class: unsettled ? "error" : !column.column ? "unread" : column.guessed && "guessed",
    onchange: () => {
      // A heading that is just a unit must not go on saying the old one.
      const isRelabelled = isOwnTitle(column) && columnMeant(made.value) === column.name && !sheet.data.chosen.columns[column.at];
      if (!isRelabelled) grid.change(sheet.reading(column.at, made.value || "ignore"));
      else grid.change(sheet.writing([[sheet.layout.header, column, made.value]]));
    },
  });
  return made;
}
