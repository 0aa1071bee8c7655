// Making a plan, and its report.
import { $, button, element, fill, heading, when } from "../elements.js";
import { ask, command, say } from "../notices.js";
import { watch, work } from "../runs.js";
import { optionFields, optionsOf, setOption } from "./options.js";
import { hasEntries } from "./results_form.js";

export async function makePlan(app) {
  const { job } = app;
  const { plan, next } = job.outcomes;
  if (plan && !next && hasEntries(job.sheets[plan.results].rows)) {
    const why = element("p", {}, "You have entered results that are not booked yet. A different plan has a new, empty form.");
    if (!(await ask("Plan again, and drop the results?", why, "Plan again"))) return;
  }
  await finish(app, "plan", work(job, "plan", optionsOf(job)));
}

// Work that was under way when the page was loaded.
export async function resumeWork(app) {
  const { job } = app;
  for (const [kind, key] of Object.entries(job.running)) await finish(app, kind, watch(key, kind === "plan" && optionsOf(job).time_limit));
}

export async function finish(app, kind, running) {
  const { job } = app;
  const [edits, address] = [job.edits, location.search];
  let answer;
  try {
    answer = await running;
  } catch (error) {
    const cell = error.faults?.find((fault) => job.order.includes(fault.sheet));
    if (!cell || app.job !== job) throw error;
    job.found = { ...job.found, errors: error.faults };
    await app.go({ sheet: cell.sheet }, cell);
    say("Mend the errors in the tables first.");
    return;
  }
  await job.loadOutcomes();
  if (kind !== "booked") job.found.outdated[kind] = false;
  if (app.job !== job) return;
  job.later(0);
  // Someone who has gone on working is not pulled away.
  if (edits === job.edits && address === location.search) await app.go(answer.job ? { job: answer.job, view: "results" } : { view: kind });
  else job.tell("outcomes");
  if (kind === "plan") say(`The plan is ready: ${job.outcomes.plan.headline}.`);
}

// The server has escaped it, as in the saved report.
export function report(html) {
  const made = element("div");
  made.innerHTML = html;
  made.querySelector("h1")?.setAttribute("tabindex", -1);
  return made;
}

export function staleNotice(job, kind, text, again) {
  const root = element("div", { class: "notice stale tools" }, element("b", {}, text), again);
  const checked = () => (root.hidden = !job.found.outdated[kind]);
  checked();
  return { root, checked };
}

export function planView({ job }) {
  const root = element("div");
  const again = (text) => button(text, () => $("make-plan").click(), { class: "primary screen" });
  const stale = staleNotice(job, "plan", "This plan is older than its tables.", again("Plan again"));
  const download = (text, file) => button(text, command(() => job.download(file)));
  const draw = () => {
    const { plan } = job.outcomes;
    if (!plan) {
      fill(root, element("div", { class: "card stack" }, heading("No plan yet"),
        element("p", {}, "A plan says what to open, how far and in what order, and gives the bench its instructions."), element("div", {}, again("Make the first plan"))), optionFields(job));
      return;
    }
    const shown = report(plan.report);
    fill(root, stale.root,
      element("div", { class: "tools actions screen" },
        shown.querySelector("#batches") && element("button", { type: "button", class: "primary", "data-print": "instructions" }, "Print instructions"),
        plan.is_risky && button("Make it safer", () => {
          setOption(job, "confidence", "95");
          $("make-plan").click();
        }, { title: "Plan again, to meet each required order with a chance of 95%" }),
        download("Download report", "plan.html"), download("Download workbook", "plan.xlsx"), download("JSON", "plan.json"),
        element("small", { class: "apart" }, `Made ${when(plan.made)}`)),
      optionFields(job), shown);
  };
  draw();
  return { root, outcomes: draw, checked: stale.checked };
}
