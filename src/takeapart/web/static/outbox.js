// Changes on their way to the server. They wait in the browser's storage, so a reload or a stopped server loses none.
import { newId } from "./schema.js";
import { request } from "./server.js";

export class Outbox {
  changes = [];
  isStored = true;

  constructor(key, revision) {
    Object.assign(this, { key, revision });
  }

  // Those that an earlier page left behind.
  static async sendLeftOver(key) {
    const left = JSON.parse(localStorage.getItem(`unsaved ${key}`));
    if (!left) return;
    try {
      await request(`/page/jobs/${key}/changes`, left);
    } catch (error) {
      if (![400, 404, 409].includes(error.status)) throw error;
      return left.changes.length;
    }
    localStorage.removeItem(`unsaved ${key}`);
  }

  add(changes) {
    this.changes = this.changes.concat(changes.map((change) => ({ ...change, stamp: newId() })));
    this.store();
  }

  clear() {
    this.changes = [];
    this.store();
  }

  store() {
    try {
      localStorage.removeItem(`unsaved ${this.key}`);
      if (this.changes.length) localStorage.setItem(`unsaved ${this.key}`, JSON.stringify({ base: this.revision, changes: this.changes }));
      this.isStored = true;
    } catch {
      this.isStored = !this.changes.length;
    }
  }

  send() {
    return (this.sending ??= this.sendAll().finally(() => delete this.sending));
  }

  async sendAll() {
    while (this.changes.length) {
      const { changes } = this;
      await request(`/page/jobs/${this.key}/changes`, { base: this.revision, changes });
      this.revision = changes.at(-1).stamp;
      this.changes = this.changes.slice(changes.length);
      this.store();
    }
  }
}
