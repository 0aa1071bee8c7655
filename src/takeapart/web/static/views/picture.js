// A product's graph, as a picture from the server. It is an image, so nothing in it can act on the page.
import { button, element, fill, sentence } from "../elements.js";

const VIEWS = { steps: "steps", joints: "joints", blocks: "joints", parts: "joints", bom: "and-or", operations: "and-or", matrix: "and-or", grades: "and-or", builds: "and-or" };

export function pictureBox(job) {
  const [frame, caption] = [element("div", { class: "frame", tabindex: 0, role: "group", "aria-label": "Picture" }), element("figcaption", { class: "note" })];
  const zoom = button("Full size", () => zoom.setAttribute("aria-pressed", root.classList.toggle("full")), { "aria-pressed": "false", hidden: true });
  const root = element("figure", { class: "picture" }, zoom, frame, caption);
  const offerZoom = () => {
    const image = frame.firstChild;
    zoom.hidden = !root.classList.contains("full") && !(image?.width < 0.8 * image?.naturalWidth);
  };
  new ResizeObserver(offerZoom).observe(frame);
  let wanted;
  let isBusy = false;

  // Only the latest wish is met. With `keep`, the last good picture stays while the tables hold an error.
  async function draw(query, keep = false) {
    wanted = query;
    if (isBusy) return;
    isBusy = true;
    root.classList.add("waiting");
    try {
      const { source, said, notes } = await job.ask(`picture?${new URLSearchParams(query)}`);
      const image = element("img", { src: source, alt: said });
      await image.decode();
      const { scrollLeft, scrollTop } = frame;
      fill(frame, image).scrollTo(scrollLeft, scrollTop);
      offerZoom();
      root.classList.remove("old");
      caption.textContent = notes.join(" ");
    } catch (error) {
      if (!error.faults) throw error;
      if (!keep) fill(frame);
      root.classList.add("old");
      const [{ place, message }] = error.faults;
      caption.textContent = place || keep ? "The picture follows once the tables can be read." : sentence(message);
    } finally {
      isBusy = false;
      root.classList.remove("waiting");
    }
    if (wanted !== query) await draw(wanted, keep);
  }

  return { root, draw };
}

// For a table that says how products come apart: the product at the cursor, drawn anew after each edit.
export function livePicture(sheet, cursorRow) {
  const applies = () => Object.hasOwn(VIEWS, sheet.layout.table);
  if (!applies()) return { applies, draw() {}, moved() {} };
  const box = pictureBox(sheet.job);
  let product;
  const draw = () => {
    box.root.hidden = !sheet.count;
    product = sheet.productAt(cursorRow());
    if (sheet.count) box.draw({ sheet: sheet.id, product, view: VIEWS[sheet.layout.table] }, true);
  };
  const moved = () => product !== undefined && sheet.job.checked === sheet.job.edits && sheet.productAt(cursorRow()) !== product && draw();
  return { applies, draw, moved, root: box.root };
}
