// One row that shows a value, and for an input lets a person move it.
import { send } from './api.js';
import { action, make, setText } from './dom.js';
import { roundUp, shown } from './format.js';
import { addPlot } from './plots.js';

/**
 * @typedef {object} Source
 * @property {string} name @property {string} label @property {string} unit
 * @property {'slider' | 'switch' | 'display'} kind
 * @property {boolean} modelled Whether a signal of the plant moves it.
 * @property {number} initial
 */

const SLIDER_STEPS = 500;
const LOWEST_SUPPLY_VOLTS = 9;

/** @type {Record<string, [number, number]>} */
const RANGES = { V: [0, 5], mA: [0, 25], '°C': [-50, 450], '%': [0, 100], '': [0, 10] };

export class Control {
  /** What is yet to be sent. @type {string | undefined} */
  #wanted;
  #isSending = false;
  #touchedAt = 0;

  /** @param {Source} source */
  constructor(source) {
    const { name, label, unit, kind, modelled, initial } = source;
    this.name = name;
    this.element = make('div.control', {}, make('button.quiet.name', { title: `Plot ${name}`, onclick: action(() => addPlot(name)) }, label));
    this.element.classList.toggle('modelled', modelled);
    this.element.dataset.name = name;
    const title = modelled ? 'A signal drives this. Moving it takes over, until you release it.' : '';
    if (kind === 'slider') {
      this.slider = make('input', { type: 'range', title, ariaLabel: name, oninput: action(() => this.#hold(this.slider.value)) });
      this.box = make('input.number', { ariaLabel: `${name} exactly`, inputMode: 'decimal', onchange: action(() => this.#enter()) });
      const [low, high] = unit === 'V' && initial >= LOWEST_SUPPLY_VOLTS ? [0, 50] : (RANGES[unit] ?? RANGES['']);
      this.#span(low, high);
    } else {
      this.output = make('output.number');
    }
    if (kind === 'switch') {
      const onchange = action(() => this.#hold(this.toggle.checked ? '1' : '0'));
      this.toggle = make('input', { type: 'checkbox', role: 'switch', title, ariaLabel: name, onchange });
    }
    const release = make('button.quiet.release', { title: 'Release: give it back to the plant', ariaLabel: `Release ${name}` }, '↺');
    release.onclick = action(() => send('DELETE', ['values', name]));
    this.element.append(...[this.slider, this.toggle, this.box, this.output].filter(Boolean), make('span.unit', {}, unit), release);
  }

  /** @param {import('./api.js').Reading} reading @param {number} askedAt A reading from before the last move would undo it. */
  show(reading, askedAt) {
    this.element.classList.toggle('held', reading.held);
    if (this.#isSending || askedAt < this.#touchedAt) return;
    if (this.output) setText(this.output, shown(reading));
    if (this.toggle) this.toggle.checked = reading.value !== 0;
    if (this.box && this.box !== document.activeElement) this.box.value = shown(reading);
    if (this.slider && reading.value !== null && !this.slider.matches(':active')) {
      const [low, high] = [Number(this.slider.min), Number(this.slider.max)];
      this.#span(reading.value < low ? -roundUp(Math.abs(reading.value) || 1) : low, reading.value > high ? roundUp(reading.value) : high);
      this.slider.value = reading.value;
    }
  }

  /** @param {number} min @param {number} max */
  #span(min, max) {
    if (`${min}..${max}` !== `${this.slider.min}..${this.slider.max}`) {
      Object.assign(this.slider, { min, max, step: roundUp((max - min) / SLIDER_STEPS) });
    }
  }

  #enter() {
    this.box.blur();
    return this.#hold(this.box.value);
  }

  /** Sends one move at a time, so that they arrive in order and a drag skips to its newest. @param {string} value */
  async #hold(value) {
    this.#wanted = value;
    if (this.box) this.box.value = value;
    if (this.#isSending) return;
    this.#isSending = true;
    try {
      while (this.#wanted !== undefined) {
        [value, this.#wanted] = [this.#wanted, undefined];
        await send('PUT', ['values', this.name], { value });
      }
    } finally {
      [this.#isSending, this.#touchedAt] = [false, performance.now()];
    }
  }
}
