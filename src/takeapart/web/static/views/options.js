// A job's options for planning. The browser keeps them.
import { element, field, select } from "../elements.js";

const DEFAULTS = { confidence: "", limit: "30", gap: "0.01", batches: "", method: "exact" };
const typed = (key) => ({ ...DEFAULTS, ...JSON.parse(localStorage.getItem(`options ${key}`)) });
const store = (key, options) => localStorage.setItem(`options ${key}`, JSON.stringify(options));

export const setOption = ({ key }, name, value) => store(key, { ...typed(key), [name]: value });
export const copyOptions = (from, to) => store(to, typed(from));

// The server says what is wrong with one that is no number.
export function optionsOf({ key }) {
  const { confidence, limit, gap, batches, method } = typed(key);
  const number = (text) => (text.trim() && Number.isFinite(Number(text.replace(",", "."))) ? Number(text.replace(",", ".")) : text);
  const share = number(gap.replace("%", ""));
  return { confidence, method, time_limit: number(limit), gap: typeof share === "number" ? share / 100 : share, max_batches: batches.trim() ? number(batches) : null };
}

export function optionFields({ key }) {
  const now = typed(key);
  const keeping = (name) => ({ target }) => setOption({ key }, name, target.value);
  const input = (name, placeholder) => element("input", { class: "short", inputmode: "decimal", autocomplete: "off", value: now[name], placeholder, oninput: keeping(name) });
  const line = (control, note) => element("div", {}, control, element("small", {}, note));
  const methods = [["exact", "Exact"], ["heuristic", "Tsai's heuristic"], ["labels", "Tsai's labels"]];
  return element("details", { class: "card screen", id: "options", open: JSON.stringify(now) !== JSON.stringify(DEFAULTS) },
    element("summary", {}, "Options: a safe plan, fewer batches, more time"),
    element("div", { class: "choices" },
      line(field("Confidence", input("confidence", "none"), "%"), "Open enough extra to meet each required order with this chance."),
      line(field("Most batches", input("batches", "any")), "For each product. The report says what that costs."),
      line(field("Time limit", input("limit"), "s"), "Then you get the best plan so far."),
      line(field("Gap", input("gap"), "%"), "Stop once the plan is proven this close to the best."),
      line(field("Method", select(methods, now.method, { onchange: keeping("method") })), "Only the exact one proves anything.")));
}
