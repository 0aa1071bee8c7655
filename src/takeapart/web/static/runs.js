// Long work on the server: its progress, and stopping it.
import { $ } from "./elements.js";
import { command } from "./notices.js";
import { request, ServerError } from "./server.js";

let isBusy = false;

// Gives the answer, or throws its errors.
export async function work(job, kind, options) {
  if (isBusy) throw new ServerError([{ message: "Other work is under way. Wait for it, or stop it." }]);
  isBusy = true;
  try {
    return await watch((await job.ask(`runs/${kind}`, options)).key, kind === "plan" && options.time_limit);
  } finally {
    isBusy = false;
  }
}

// `limit` is the time that the run may take, if that is known.
export async function watch(key, limit) {
  const before = document.activeElement;
  let stopping = false;
  $("stop").onclick = command(() => {
    stopping = true;
    return request(`/api/runs/${key}/cancel`, {});
  });
  try {
    for (let pause = 40; ; pause = Math.min(2 * pause, 400)) {
      const answer = await request(`/page/runs/${key}`);
      if (answer.state === "done") return answer;
      if (answer.state === "failed") throw new ServerError(answer.errors, 422);
      $("working").hidden = false;
      $("progress-text").textContent = `${stopping ? "Stopping" : answer.progress} · ${Math.floor(answer.seconds)} s`;
      const share = answer.share ?? (limit ? answer.seconds / limit : undefined);
      if (share === undefined) $("progress").removeAttribute("value");
      else $("progress").value = share;
      await new Promise((resume) => setTimeout(resume, pause));
    }
  } finally {
    if (document.activeElement === $("stop")) before?.focus();
    $("working").hidden = true;
  }
}
