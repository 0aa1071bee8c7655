"use strict";
// What a large report keeps packed is unpacked here. It was escaped when the page was written.
{
  const unpack = (text) => {
    const bytes = Uint8Array.from(atob(text), (sign) => sign.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  };

  // All the rows of a table, packed or not. They stay out of the page until they are to be seen.
  const MOST_MATCHES = 200;
  const tables = new WeakMap();
  const read = async (table) => {
    const shown = [...table.querySelector("tbody").rows];
    const packed = table.querySelector("[data-rows]");
    const rest = document.createElement("template");
    if (packed) rest.innerHTML = await unpack(packed.dataset.rows);
    const rows = [...shown, ...rest.content.children].map((row) => {
      return { row, text: [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase() };
    });
    return { rows, most: shown.length };
  };

  const draw = async (table, all) => {
    if (!tables.has(table)) tables.set(table, read(table));
    const held = await tables.get(table);
    const terms = (table.querySelector(".filter")?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
    if (all && !terms.length) held.most = Infinity;
    const found = held.rows.filter(({ text }) => terms.every((term) => text.includes(term)));
    const shown = found.slice(0, all ? Infinity : terms.length ? Math.max(MOST_MATCHES, held.most) : held.most);
    const body = document.createDocumentFragment();
    for (const { row } of shown) body.append(row);
    table.querySelector("tbody").replaceChildren(body);

    const count = (rows) => rows.length.toLocaleString("en");
    const cut = shown.length < found.length;
    const more = table.querySelector(".more");
    more.hidden = !cut && !terms.length;
    more.querySelector("button")?.toggleAttribute("hidden", !cut);
    more.firstChild.textContent = terms.length
      ? `${count(found)} of ${count(held.rows)} rows match.${cut ? ` These are the first ${count(shown)}.` : ""}`
      : `The first ${count(shown)} of ${count(found)} rows.`;
  };

  document.addEventListener("input", ({ target }) => {
    if (target.matches(".table > .filter")) draw(target.parentElement, false);
  });

  document.addEventListener("click", async ({ target }) => {
    if (target.dataset.print) {
      document.body.classList.toggle("instructions-only", target.dataset.print === "instructions");
      window.print();
    } else if (target.dataset.rows) {
      const table = target.closest(".table");
      await draw(table, true);
      table.tabIndex = -1;
      table.focus({ preventScroll: true });
    }
  });

  window.addEventListener("afterprint", () => document.body.classList.remove("instructions-only"));

  document.addEventListener("change", async ({ target }) => {
    if (!target.matches("[data-sets]")) return;
    const section = target.closest("section");
    const sets = [...section.querySelectorAll("[data-set]")];
    const index = target.selectedIndex;
    const chosen = target.value === "all" ? sets : [sets[index]];
    const html = await Promise.all(chosen.map((set) => unpack(set.dataset.set)));
    if (index === target.selectedIndex) section.querySelector(".shown").innerHTML = html.join("");
  });
}
