// Making elements. Children are nodes or plain text, never markup, so a name stays a name.
export const $ = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) made.setAttribute(name, value);
  }
  return fill(made, children);
}

export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(3).filter((child) => child && child !== true));
  return parent;
}

export const classes = (...names) => names.filter(Boolean).join(" ");
export const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);
export const field = (label, control, after) => element("label", { class: "field" }, element("span", {}, label), control, after);
export const heading = (text) => element("h1", { tabindex: -1 }, text);

// Each option is a value, or a value with its text.
export function select(options, chosen, attributes) {
  const made = element("select", attributes);
  setOptions(made, options, chosen);
  return made;
}

export function setOptions(list, options, chosen = list.value) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  fill(list, pairs.map(([value, text]) => element("option", { value, selected: value === chosen }, text)));
}

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const when = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

// A cell is text, a number, or a date or the like with its text.
export const textOf = (cell) => (typeof cell === "number" ? String(Number(cell.toPrecision(15))) : (cell?.text ?? cell ?? ""));

export function saveFile(name, content) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
