// The list of names that fit what is being typed.
import { element, fill } from "../elements.js";
import { keyOf, namesFor, stepInRow } from "./names.js";

const MOST = 8;

export class Completion {
  options = [];

  constructor(grid, write) {
    Object.assign(this, { grid, write, input: grid.input });
    this.list = element("ul", { id: "completion", role: "listbox", "aria-label": "Names", hidden: true });
    grid.root.append(this.list);
    grid.root.addEventListener("scroll", () => this.options.length && this.draw());
    for (const [name, value] of [["role", "combobox"], ["aria-autocomplete", "list"], ["aria-controls", "completion"]]) {
      this.input.setAttribute(name, value);
    }
    this.close();
  }

  // In a list such as "a; b | c", only the last name is completed.
  get parts() {
    return this.grid.column.column?.list ? this.input.value.match(/^(.*[;|]\s*)?(.*)$/s).slice(1) : ["", this.input.value];
  }

  offer(all = false) {
    const typed = all ? "" : keyOf(this.parts[1]);
    this.names ??= namesFor(this.grid).map((name) => [keyOf(name), name]);
    const starting = this.names.filter(([key]) => key.startsWith(typed));
    const holding = starting.length < MOST ? this.names.filter(([key]) => key.includes(typed) && !key.startsWith(typed)) : [];
    const isWhole = starting.some(([key]) => key === typed);
    const isOpen = typed || all || this.parts[0];
    this.options = isOpen ? [...starting, ...holding].filter(([key]) => key !== typed).slice(0, MOST).map(([, name]) => name) : [];
    // Where a new name is allowed, one that begins like another must not become that by accident.
    const { known, choices } = this.grid.column.column ?? {};
    this.chosen = all || ((known || choices?.length) && typed && !isWhole && !/^\d+$/.test(typed)) ? 0 : -1;
    const numbered = /^\d+$/.test(typed) && !isWhole && stepInRow(this.grid, Number(typed));
    if (numbered) [this.options, this.chosen] = [[numbered], 0];
    this.draw();
  }

  draw() {
    const { list, input, options, chosen } = this;
    const taking = (name) => (event) => {
      event.preventDefault();
      this.accept(name);
    };
    fill(list, options.map((name, at) =>
      element("li", { id: `name-${at}`, role: "option", "aria-selected": String(at === chosen), onmousedown: taking(name) }, name)));
    list.hidden = !options.length;
    input.setAttribute("aria-expanded", options.length > 0);
    if (options[chosen]) input.setAttribute("aria-activedescendant", `name-${chosen}`);
    else input.removeAttribute("aria-activedescendant");
    if (!options.length) return;
    const { left, top, bottom, width } = input.getBoundingClientRect();
    list.style.minWidth = `${width}px`;
    list.style.left = `${Math.max(0, Math.min(left, innerWidth - list.offsetWidth))}px`;
    list.style.top = `${bottom + list.offsetHeight > innerHeight ? top - list.offsetHeight : bottom}px`;
  }

  accept(name) {
    this.input.value = (this.parts[0] ?? "") + name;
    this.write();
    this.close();
  }

  close() {
    Object.assign(this, { options: [], names: undefined });
    this.draw();
  }

  // Whether the key is used up. Enter and Tab take the chosen name, and then go on to move.
  takes(key, altKey) {
    if (key === "ArrowDown" && altKey) {
      this.offer(true);
      return true;
    }
    if (!this.options.length) return false;
    if (key === "Escape") {
      this.close();
    } else if (key === "ArrowDown" || (key === "ArrowUp" && this.chosen >= 0)) {
      this.chosen = Math.min(this.options.length - 1, this.chosen + (key === "ArrowUp" ? -1 : 1));
      this.draw();
    } else {
      if (["Enter", "Tab"].includes(key) && this.chosen >= 0) this.accept(this.options[this.chosen]);
      return false;
    }
    return true;
  }
}
