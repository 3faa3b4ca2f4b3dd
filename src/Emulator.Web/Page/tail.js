// Follows one of a bus's numbered lists, and keeps its newest items.
import { get } from './api.js';
import { session } from './session.js';

export class Tail {
  /** Newest first. @type {any[]} */
  items = [];

  /** How many left the server's buffer before they could be fetched. */
  missed = 0;

  /** @type {number | undefined} */
  #next;
  #restarts = 0;

  /** @param {'frames' | 'emergencies' | 'events'} list @param {number} length */
  constructor(list, length) {
    this.list = list;
    this.length = length;
  }

  /** Starts again from all that the server has. */
  restart() {
    [this.items, this.missed, this.#next] = [[], 0, undefined];
    this.#restarts++;
  }

  /** @param {Record<string, string>} [filters] */
  async fetch(filters) {
    if (!session.bus) return;
    const restarts = this.#restarts;
    const start = this.#next === undefined ? {} : { from: this.#next };
    const page = await get(['buses', session.bus, this.list], { ...filters, ...start, last: this.length });
    if (restarts === this.#restarts) {
      this.items = [...page.items.reverse(), ...this.items].slice(0, this.length);
      this.missed += page.missed;
      this.#next = page.next;
    }
  }
}
