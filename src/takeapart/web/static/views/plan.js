// Making a plan, and its report.
import { $, button, element, fill, when } from "../elements.js";
import { ask } from "../notices.js";
import { work } from "../runs.js";
import { optionFields, optionsOf, setOption } from "./options.js";
import { downloadButton, finish, noPlanCard, planButton, report, staleNotice } from "./outcomes.js";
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

export function planView({ job }) {
  const root = element("div");
  const stale = staleNotice(job, "plan", "This plan is older than its tables.", planButton("Plan again"));
  const draw = () => {
    const { plan } = job.outcomes;
    if (!plan) {
      fill(root, noPlanCard("No plan yet", "A plan says what to open, how far and in what order, and gives the bench its instructions."), optionFields(job));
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
        downloadButton(job, "Download report", "plan.html"), downloadButton(job, "Download workbook", "plan.xlsx"), downloadButton(job, "JSON", "plan.json"),
        element("small", { class: "apart" }, `Made ${when(plan.made)}`)),
      optionFields(job), shown);
  };
  draw();
  return { root, outcomes: draw, checked: stale.checked };
}
