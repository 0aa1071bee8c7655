// The open job: its sheets, changes that can be undone, and what the server has made of them.
// It sends the events "edited", "checked", "outcomes", "saving" and "clash".
import { saveFile } from "./elements.js";
import { say, showAlert } from "./notices.js";
import { Outbox } from "./outbox.js";
import { columnMeant, newId, newSheet } from "./schema.js";
import { request } from "./server.js";

const UNDO_STEPS = 300;

export class Job extends EventTarget {
  done = [];
  undone = [];
  edits = 0;
  found = { errors: [], warnings: [], products: [], outdated: {} };

  static async open(key) {
    const lost = await Outbox.sendLeftOver(key);
    const job = Object.assign(new Job(), { key, path: `/page/jobs/${key}` });
    const { revision, ...loaded } = await request(job.path);
    Object.assign(job, loaded, { outbox: new Outbox(key, revision) });
    job.outbox.clear();
    if (lost) showAlert([{ message: "Your last few edits could not be saved, as the tables were changed in another tab meanwhile. Check them." }]);
    await job.loadOutcomes();
    return job;
  }

  tell(kind, detail) {
    this.dispatchEvent(new CustomEvent(kind, { detail }));
  }

  async loadOutcomes() {
    const { results, ...outcomes } = await request(`${this.path}/outcomes`);
    this.outcomes = outcomes;
    if (results) this.sheets[outcomes.plan.results] ??= results;
  }

  // `place` is the cell to go back to. Changes with the same `group` are undone together.
  change(changes, { place, group, undoable = true } = {}) {
    if (!changes.length) return;
    const back = this.perform(changes);
    if (undoable) {
      if (group && this.done.at(-1)?.group === group) this.done.at(-1).changes.unshift(...back);
      else this.done = [...this.done.slice(-UNDO_STEPS), { changes: back, place, group }];
      this.undone = [];
    }
    this.tell("edited");
  }

  undo(from = this.done, to = this.undone) {
    const step = from.pop();
    if (!step) return;
    to.push({ changes: this.perform(step.changes), place: step.place });
    this.tell("edited", step.place);
  }

  redo() {
    this.undo(this.undone, this.done);
  }

  // For a key that is pressed with Ctrl.
  undoByKey(key, shiftKey) {
    if (/^z$/i.test(key) && !shiftKey) this.undo();
    else if (/^[zy]$/i.test(key)) this.redo();
  }

  perform(changes) {
    const back = changes.map((change) => this.apply(change)).filter(Boolean).reverse();
    this.outbox.add(changes);
    this.edits += 1;
    this.later(250);
    this.tell("saving");
    return back;
  }

  // Gives the change that undoes it. A row is never altered in place, so changes may share it.
  apply(change) {
    const { id } = change;
    if (!id) {
      const [name] = Object.keys(change);
      const back = { [name]: this[name] };
      this[name] = change[name];
      return back;
    }
    if (change.sheet) {
      this.sheets[id] = { ...change.sheet, rows: [...change.sheet.rows] };
      const { table, product } = change.sheet.chosen;
      this.layouts[id] = { table, product, needs_product: Boolean(product), form: "", header: 0, first: 1, columns: {} };
      return undefined;
    }
    const sheet = this.sheets[id];
    if (change.chosen) {
      const back = { id, chosen: sheet.chosen };
      sheet.chosen = change.chosen;
      const meant = Object.entries(sheet.chosen.columns).map(([at, as]) => [at, { name: columnMeant(as), as }]);
      Object.assign(this.layouts[id].columns, Object.fromEntries(meant));
      return back;
    }
    const { at, count, rows } = change;
    const old = sheet.rows.slice(at, at + count);
    if (count === 1 && rows.length === 1) [sheet.rows[at]] = rows;
    else sheet.rows = sheet.rows.slice(0, at).concat(rows, sheet.rows.slice(at + count));
    return { id, at, count: rows.length, rows: old };
  }

  addSheet(table, product, options) {
    const id = newId();
    this.change([{ id, sheet: newSheet(table, product) }, { order: [...this.order, id] }], options);
    return id;
  }

  later(pause) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), pause);
  }

  async save() {
    try {
      await this.outbox.send();
      this.trouble = false;
    } catch (error) {
      this.trouble = true;
      if ([400, 404, 409, 413].includes(error.status)) this.tell("clash", error);
      else this.later(2000);
      throw error;
    } finally {
      this.tell("saving");
    }
  }

  // One at a time, since a large job takes a second or so. Saving does not wait for it.
  async check() {
    try {
      await this.save();
      if (this.checking) return this.later(250);
      this.checking = true;
      const { edits } = this;
      const { layouts, revision, ...found } = await request(`${this.path}/check`).finally(() => (this.checking = false));
      if (this.hasWarned) showAlert([]);
      this.hasWarned = false;
      if (edits !== this.edits) return undefined;
      if (revision !== this.outbox.revision) return this.tell("clash");
      Object.assign(this.layouts, layouts);
      Object.assign(this, { found, checked: edits });
      return this.tell("checked");
    } catch (error) {
      if (!error.faults) throw error;
      this.hasWarned = true;
      return this.isClosed || showAlert(error.faults);
    }
  }

  async ask(path, body) {
    await this.save();
    return request(`${this.path}/${path}`, body);
  }

  async download(file, query = "") {
    const slow = setTimeout(() => say(`Making ${file}. A large one takes a while.`), 700);
    const content = await this.ask(`files/${file}${query}`).finally(() => clearTimeout(slow));
    saveFile(`${this.name.replace(/[\\/:*?"<>|]/g, " ").slice(0, 80)} ${file}`.trim(), content);
  }

  // With all that this tab holds, for when the job itself has moved on or is gone.
  async saveAsCopy() {
    const { key } = await request("/page/jobs", { name: `${this.name} (copy)`, pictures_of: this.key });
    const outbox = new Outbox(key, "");
    for (const change of [...this.order.map((id) => ({ id, sheet: this.sheets[id] })), { order: this.order }]) {
      outbox.add([change]);
      await outbox.send();
    }
    this.outbox.clear();
    return key;
  }
}
