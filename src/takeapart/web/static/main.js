// Opens the job and the view that the address names, and keeps the masthead up to date.
import { $, fill } from "./elements.js";
import { addFiles, listenForFiles } from "./files.js";
import { Job } from "./job.js";
import { command, say, showAlert, showError } from "./notices.js";
import { request } from "./server.js";
import { graphsView } from "./views/graphs.js";
import { resumeWork } from "./views/outcomes.js";
import { makePlan, planView } from "./views/plan.js";
import { resultsView } from "./views/results.js";
import { scenariosView } from "./views/scenarios.js";
import { jobFromFiles, startView } from "./views/start.js";
import { tablesView } from "./views/tables.js";

const VIEWS = { tables: tablesView, plan: planView, results: resultsView, graphs: graphsView, scenarios: scenariosView };

// A view gets this, and gives its `root` element and any of: shown, edited, checked, outcomes, takeFiles, undoes.
const app = { job: undefined, go };
let view;
let shownAt; // The address of that view.
let turns = 0;

// `place` is a job, a view and a sheet, each as now if left out. `detail` is for the view, such as a cell to go to.
async function go(place, detail) {
  const { job = app.job?.key, view: name = "tables", sheet } = place;
  const query = new URLSearchParams(name === "start" ? { view: name } : { job, view: name, ...(sheet && { sheet }) });
  if (`?${query}` !== location.search) history.pushState(null, "", `/?${query}`);
  await show(detail);
}

async function show(detail, afresh = false) {
  const turn = ++turns;
  const query = new URLSearchParams(location.search);
  const key = query.get("job");
  if (afresh || key !== (app.job?.key ?? null)) await openJob(key);
  const name = app.job ? (Object.hasOwn(VIEWS, query.get("view")) ? query.get("view") : "tables") : "start";
  const made = await (VIEWS[name] ?? startView)(app, query.get("sheet"));
  if (turn !== turns) return;
  view = made;
  shownAt = location.search;
  document.body.dataset.shows = name;
  for (const link of document.querySelectorAll("#views [data-view]")) {
    link.href = `/?job=${key}&view=${link.dataset.view}`;
    if (link.dataset.view === name) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  fill($("view"), view.root);
  showMasthead();
  scrollTo(0, 0);
  if (turn > 1) $("view").querySelector("h1")?.focus({ preventScroll: true });
  view.shown?.(detail);
}

async function openJob(key) {
  if (app.job) {
    await app.job.save().catch(() => {});
    app.job.isClosed = true;
    clearTimeout(app.job.timer);
  }
  const job = (app.job = key ? await Job.open(key).catch(showError) : undefined);
  if (!job) return;
  for (const kind of ["edited", "checked", "outcomes", "saving"]) {
    job.addEventListener(kind, ({ detail }) => {
      if (job !== app.job) return;
      showMasthead();
      if (new URLSearchParams(shownAt).get("job") === key) view?.[kind]?.(detail);
    });
  }
  job.addEventListener("clash", ({ detail }) => job === app.job && !job.isClosed && settle(job, detail).catch(showError));
  job.later(0);
  resumeWork(app).catch(showError);
}

// The job has moved on in another tab, or the server has refused a change.
async function settle(job, error) {
  job.isClosed = true;
  if (!error || [400, 413].includes(error.status)) {
    job.outbox.clear();
    await show(undefined, true);
    return error ? showError(error) : say("These tables were changed in another tab, and are up to date again.");
  }
  await go({ job: await job.saveAsCopy() });
  return showAlert([{ message: `${error.faults[0].message} So that nothing is lost, your version is now this copy.` }]);
}

function showMasthead() {
  const { job } = app;
  $("name").hidden = $("get-tables").hidden = $("views").hidden = !job;
  document.title = job ? `${job.name} · takeapart` : "takeapart";
  $("saved").textContent = !job ? "" : job.trouble ? "Not saved yet" : job.outbox.changes.length ? "Saving" : "Saved";
  $("stale-mark").hidden = !job?.found.outdated.plan;
  if (job && document.activeElement !== $("name")) $("name").value = job.name;
}

addEventListener("popstate", command(() => location.search !== shownAt && show()));
addEventListener("focus", () => app.job?.later(0));
addEventListener("beforeunload", (event) => app.job?.outbox.isStored === false && event.preventDefault());
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-view]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  say("");
  command(go)({ view: link.dataset.view, job: link.dataset.job });
});
document.addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey, target }) => {
  if (!(ctrlKey || metaKey) || !app.job || target.closest("dialog")) return;
  if (key === "Enter") $("make-plan").click();
  // An input has its own undo, and so has the grid's.
  else if (view.undoes && !target.matches("input")) app.job.undoByKey(key, shiftKey);
});
$("name").onchange = () => app.job.change([{ name: $("name").value.trim() || app.job.name }], { undoable: false });
$("get-tables").onclick = command(() => app.job.download("tables.xlsx"));
$("make-plan").onclick = command(() => makePlan(app));
listenForFiles(async (files) => {
  if (!app.job) return jobFromFiles(app, files);
  if (view.takeFiles) return view.takeFiles(files);
  const sheet = await addFiles(app.job, files);
  return sheet && go({ sheet });
});

try {
  if (!location.search && (await request("/api/starts")).given) {
    const { key, warnings } = await request("/page/jobs", { given: true });
    history.replaceState(null, "", `/?job=${key}&view=tables`);
    showAlert(warnings);
  }
} catch (error) {
  showError(error);
}
await show().catch(showError);
