// How the products come apart, and the cheapest way to each part.
import { button, element, field, fill, heading, select, sentence, setOptions } from "../elements.js";
import { command } from "../notices.js";
import { pictureBox } from "./picture.js";

const VIEWS = [["", "As the tables have it"], ["steps", "Order of steps"], ["joints", "Joints"], ["and-or", "AND/OR graph"]];

export function graphsView({ job }) {
  const box = pictureBox(job);
  const ways = element("div");
  const onchange = () => draw();
  const [product, view] = [select([], "", { onchange }), select(VIEWS, "", { onchange })];
  const [plan, labels] = [0, 1].map(() => element("input", { type: "checkbox", onchange }));
  const query = () => ({ product: product.value, view: view.value, plan: plan.checked ? "yes" : "", labels: labels.checked ? "yes" : "" });
  const download = (ending) => button(ending.toUpperCase(), command(() => job.download(`graph.${ending}`, `?${new URLSearchParams(query())}`)),
    { "aria-label": `Download as ${ending.toUpperCase()}` });

  let listed;
  async function listWays() {
    const asked = `ways?${new URLSearchParams({ product: product.value })}`;
    if (listed === (listed = asked + job.edits)) return;
    const turn = listed;
    fill(ways, element("p", { class: "note" }, "Working it out"));
    const { rows, parts, faults } = await job.ask(asked).catch((error) => error);
    if (turn !== listed) return;
    const line = (tag, cells) => element("tr", {}, cells.map((cell, at) => element(tag, { class: at === 1 && "n" }, cell)));
    fill(ways, faults ? element("p", { class: "note" }, faults[0].place ? "Mend the tables' errors first." : sentence(faults[0].message)) : [
      rows.length > 0 && element("table", {}, element("thead", {}, line("th", ["Part", "Least cost", "Way"])), element("tbody", {}, rows.map((row) => line("td", row)))),
      parts > rows.length && element("p", { class: "note" }, `The first ${rows.length} of ${parts.toLocaleString("en")} parts.`),
    ]);
  }

  function draw() {
    plan.disabled = !job.outcomes.plan || job.found.outdated.plan;
    plan.checked &&= !plan.disabled;
    box.draw(query());
    listWays();
  }

  function checked() {
    const { products } = job.found;
    setOptions(product, [...products, ["", "All products"]], product.options.length > 1 ? product.value : products[0]);
    draw();
  }

  return {
    root: element("div", {},
      element("div", { class: "card" }, heading("Graphs"),
        element("div", { class: "tools options" }, field("Product", product), field("Picture", view),
          element("label", { class: "tick" }, plan, "Mark the plan's work"), element("label", { class: "tick" }, labels, "Show least costs")),
        box.root, element("div", { class: "tools next" }, element("small", {}, "Download as"), ["svg", "png", "pdf"].map(download))),
      element("section", { class: "card", id: "ways" }, element("h2", {}, "The cheapest way to each part"), ways)),
    shown: () => job.checked !== undefined && checked(),
    checked,
  };
}
