// The first page: name a product, bring files, carry on, or try an example.
import { button, element, field, heading, when } from "../elements.js";
import { addFiles, chooseFiles } from "../files.js";
import { Sheet } from "../grid/sheet.js";
import { Job } from "../job.js";
import { ask, command, showAlert } from "../notices.js";
import { request } from "../server.js";

const newJob = async (name) => Job.open((await request("/page/jobs", { name })).key);

export async function jobFromFiles(app, files) {
  const job = await newJob(files[0].name.replace(/\.\w+$/, ""));
  try {
    const sheet = await addFiles(job, files);
    const products = Sheet.all(job).map(({ product }) => product).filter(Boolean);
    if (files.length > 1) job.change([{ name: products[0] ?? `Tables of ${when(Date.now())}` }]);
    await job.save();
    clearTimeout(job.timer);
    await app.go({ job: job.key, sheet });
  } catch (error) {
    await request(job.path, undefined, "DELETE").catch(() => {});
    throw error;
  }
}

async function jobForProduct(app, product, units) {
  const job = await newJob(product);
  const sheet = job.addSheet("steps", product);
  if (units) job.change([{ id: job.addSheet("supply"), at: 1, count: 0, rows: [[product, units]] }]);
  await job.save();
  clearTimeout(job.timer);
  await app.go({ job: job.key, sheet }, { row: 1, column: "step" });
}

export async function startView(app) {
  const [{ examples, given }, { jobs, folder }] = await Promise.all([request("/api/starts"), request("/page/jobs")]);
  const product = element("input", { required: true, pattern: ".*\\S.*", maxlength: 200, placeholder: "such as cordless drill", autocomplete: "off" });
  const units = element("input", { inputmode: "numeric", class: "short", autocomplete: "off" });
  const onsubmit = (event) => {
    event.preventDefault();
    command(jobForProduct)(app, product.value.trim(), units.value.trim());
  };
  const opening = (asked) => command(async () => {
    const { key, warnings = [] } = await request("/page/jobs", asked);
    await app.go({ job: key });
    showAlert(warnings);
  });
  const deleting = ({ key, name }) => command(async () => {
    if (!(await ask(`Delete ${name}?`, element("p", {}, "Its tables, plan and results go for good. Files of your own are not touched."), "Delete"))) return;
    await request(`/page/jobs/${key}`, undefined, "DELETE");
    await app.go({ view: "start" });
  });
  const saved = (job) => element("li", {},
    element("a", { href: `/?job=${job.key}`, "data-view": "tables", "data-job": job.key }, job.name || "No name"),
    element("small", {}, [when(job.saved), job.headline].filter(Boolean).join(" · ")),
    button("Delete", deleting(job), { "aria-label": `Delete ${job.name}` }));
  const example = ({ name, about }) => element("li", {}, button([element("b", {}, name), element("small", {}, about)], opening({ example: name })));

  return {
    root: element("div", { class: "start" },
      heading("Plan what to take apart"),
      element("p", { class: "intro" }, "From your returns and your orders for parts: what to open, how far, and in what order."),
      element("div", { class: "pair" },
        element("form", { class: "card stack", onsubmit },
          element("h2", {}, "Start with a product"),
          field("Product", product), field("How many do you have?", units),
          element("div", {}, element("button", { class: "primary" }, "List its steps")),
          element("p", { class: "note" }, "Type them, or paste your teardown sheet from Excel.")),
        element("section", { class: "card drop" },
          element("h2", {}, "Or drop your files here"),
          element("p", {}, "A teardown sheet, a bill of materials, stock and orders: workbooks or CSV, with your own headings. Or a STEP assembly."),
          element("div", { class: "tools" },
            button("Choose files", () => chooseFiles((files) => jobFromFiles(app, files))),
            given && button("Open the command's files", opening({ given: true }))),
          element("p", { class: "note" }, "They stay on this computer, and are never changed."))),
      jobs.length > 0 && element("section", { class: "card" },
        element("h2", {}, "Carry on"), element("ul", { id: "jobs" }, jobs.map(saved)), element("p", { class: "note" }, `Kept in ${folder}`)),
      element("section", { class: "card" }, element("h2", {}, "Try an example"), element("ul", { id: "examples" }, examples.map(example)))),
  };
}
