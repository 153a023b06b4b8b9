// The jobs of one question, followed through their events.

import { call, events } from "../api.js";

const TICK_MS = 200;

export class Run {
  #watching = new AbortController();

  // `about` has the solved `game`, its `signature` and the curl `command`.
  constructor(jobs, about, onNews) {
    Object.assign(this, about);
    this.entries = jobs.map((job) => ({ job, points: [], found: 0, until: job.elapsed_s, isOver: false }));
    for (const entry of this.entries) this.#follow(entry, () => this.#watching.signal.aborted || onNews());
  }

  get running() {
    return this.entries.filter(({ isOver }) => !isOver);
  }

  // Of those that have ended, the one with the least ε, and then the quickest.
  get leader() {
    const level = ({ best }) => (best?.certified ? -1 : best?.epsilon ?? Infinity);
    const ended = this.entries.map(({ job }) => job).filter((job) => job.stop_reason);
    return ended.sort((a, b) => level(a) - level(b) || a.elapsed_s - b.elapsed_s)[0];
  }

  stop() {
    return Promise.all(this.running.map(({ job }) => call(`jobs/${job.id}/cancel`, { method: "POST" })));
  }

  abandon() {
    this.#watching.abort();
  }

  async #follow(entry, onNews) {
    const started = performance.now() / 1000 - entry.job.elapsed_s;
    const clock = setInterval(() => {
      if (!entry.job.stop_reason) entry.until = performance.now() / 1000 - started;
      onNews();
    }, TICK_MS);
    try {
      for await (const { kind, data } of events(entry.job.id, this.#watching.signal)) {
        if (kind === "progress") entry.points.push(data);
        if (kind === "equilibrium") entry.found += 1;
        if (kind === "done") [entry.job, entry.until] = [data, data.elapsed_s];
      }
    } catch (error) {
      entry.job = { ...entry.job, stop_reason: "error", error: error.message };
    }
    clearInterval(clock);
    entry.isOver = true;
    onNews();
  }
}
