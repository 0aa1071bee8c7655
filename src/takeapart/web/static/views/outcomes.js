// What the views of a plan, a comparison and a booking share: waiting for it, showing it, and their buttons.
import { $, button, element, heading } from "../elements.js";
import { command, say } from "../notices.js";
import { watch } from "../runs.js";
import { optionsOf } from "./options.js";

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

export const planButton = (text) => button(text, () => $("make-plan").click(), { class: "primary screen" });
export const downloadButton = (job, text, file) => button(text, command(() => job.download(file)));

export const noPlanCard = (title, why) =>
  element("div", { class: "card stack" }, heading(title), element("p", {}, why), element("div", {}, planButton("Make the first plan")));
