// Entering what really came out, and booking it for the next day's tables.
import { button, element, heading } from "../elements.js";
import { chooseFiles } from "../files.js";
import { ask, command, say } from "../notices.js";
import { work } from "../runs.js";
import { form, ServerError } from "../server.js";
import { copyOptions } from "./options.js";
import { downloadButton, finish, noPlanCard, planButton, report, staleNotice } from "./outcomes.js";
import { hasEntries, resultsForm } from "./results_form.js";

export function resultsView(app) {
  const { job } = app;
  const { plan, booked, next } = job.outcomes;
  if (plan) return entering(app, plan.results, next);
  if (!booked) return { root: noPlanCard("No results yet", "Make a plan first. Its batches then stand here, for the bench's counts.") };
  return { root: element("div", {},
    element("div", { class: "tools actions screen" }, planButton("Plan the rest"), downloadButton(job, "Download stock movements", "movements.xlsx")),
    report(booked.report)) };
}

function entering(app, id, next) {
  const { job } = app;
  const rows = () => job.sheets[id].rows;
  const change = (changes) => job.change(changes.map((one) => ({ id, ...one })), { undoable: false });
  const entries = resultsForm(rows, change);
  const learn = element("input", { type: "checkbox" });
  const stale = staleNotice(job, "plan", "The tables have changed since this plan. Results are booked against the tables as they are now.");

  const takeFiles = async (files) => {
    const filled = (await job.ask("results", form(files))).rows;
    if (hasEntries(rows()) && !(await ask("Replace what is entered here?", element("p", {}, `${files[0].name} takes its place.`), "Replace"))) return;
    change([{ at: 1, count: rows().length - 1, rows: filled }]);
    entries.draw();
    say(`Read ${files[0].name}. Check it, and book the results.`);
  };
  const book = async () => {
    const running = work(job, "booked", { learn: learn.checked }).then((answer) => {
      copyOptions(job.key, answer.job);
      return answer;
    });
    await finish(app, "booked", running).catch((error) => {
      const own = error.faults?.filter((fault) => fault.sheet === id) ?? [];
      if (!own.length) throw error;
      if (entries.mark(own)) return;
      throw new ServerError(own.map(({ message }) => ({ message: hasEntries(rows()) ? message : "Nothing is entered yet. Fill in what was done." })));
    });
  };

  return {
    root: element("div", { class: "results" },
      next && element("p", { class: "notice tools" }, "These results were booked. Booking again makes another copy of the next day.",
        element("a", { href: `/?job=${next.key}`, "data-view": "results", "data-job": next.key }, `Open ${next.name}`)),
      stale.root,
      element("div", { class: "card" }, heading("What really came out"),
        element("p", { class: "intro" }, "Copy the counts from the bench. What you leave blank did not happen, and stays to be planned."),
        element("div", { class: "tools" },
          button("Open a filled-in sheet", () => chooseFiles(takeFiles)), downloadButton(job, "Download a form for a phone", "results.html"))),
      entries.root,
      element("div", { class: "card stack" },
        element("label", { class: "tick" }, learn, "Learn from it: revise yields, shares and minutes"),
        element("div", {}, button("Book the results", command(book), { class: "primary" })),
        element("p", { class: "note" }, "You get the next day's tables as a new job. This one stays as it is."))),
    takeFiles,
    checked: stale.checked,
    outcomes: () => command(app.go)({ view: "results" }),
  };
}
