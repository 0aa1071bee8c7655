// What the page says unasked: alerts, a passing word, and questions.
import { $, button, element, fill, sentence } from "./elements.js";

export function showAlert(faults) {
  const line = ({ place, message }) => element("li", {}, place ? [element("b", {}, place), ": ", message] : sentence(message));
  fill($("alert"), faults.length > 0 &&
    element("div", { class: "faults" }, element("ul", {}, faults.map(line)), button("Close", () => showAlert([]))));
}

let fading;
export function say(text) {
  $("status").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => ($("status").textContent = ""), 6000);
}

export const showError = (error) => showAlert(error.faults ?? [{ message: `Something went wrong on this page: ${error}. Reload it.` }]);

// What a button does. It clears the last alert, and any failure becomes the next.
export const command = (action) => async (...given) => {
  showAlert([]);
  try {
    await action(...given);
  } catch (error) {
    showError(error);
  }
};

// Whether the answer is yes.
export function ask(title, content, yes) {
  const dialog = element("dialog", { "aria-labelledby": "question" }, element("form", { method: "dialog" },
    element("h2", { id: "question" }, title), content,
    element("div", { class: "tools" }, element("button", { value: "yes", class: "primary" }, yes), button("Cancel", () => dialog.close()))));
  document.querySelector("main").append(dialog);
  dialog.showModal();
  return new Promise((answer) => dialog.addEventListener("close", () => {
    dialog.remove();
    answer(dialog.returnValue === "yes");
  }));
}
