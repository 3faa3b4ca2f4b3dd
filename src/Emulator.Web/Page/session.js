// What the panels share: the plant, what is chosen in it, and the polling.
import { get } from './api.js';

const RETRY_MS = 1000;

export const session = {
  /** @type {import('./api.js').Plant} */
  plant: await get(['plant']),
  bus: '',
  /** The nodes of the chosen bus. @type {import('./api.js').NodeStatus[]} */
  nodes: [],
  /** The chosen node; null on an empty bus. @type {?import('./api.js').Device} */
  node: null,
};

const changes = new EventTarget();
let choices = 0;

/** @param {'bus' | 'node'} what @param {() => unknown} listener */
export const onChosen = (what, listener) => changes.addEventListener(what, listener);

/** @param {string} name */
export async function chooseBus(name) {
  const choice = ++choices;
  const { nodes } = await get(['buses', name]);
  if (choice !== choices) return;
  Object.assign(session, { bus: name, nodes });
  changes.dispatchEvent(new Event('bus'));

  // A node that the plant watches is a better start than its master.
  const watched = session.plant.watch.map(value => session.nodes.find(node => value.name.startsWith(`${node.name}.`))).find(Boolean);
  await chooseNode((watched ?? session.nodes[0])?.name);
}

/** Inputs come first, and among them those with a range. @param {import('./api.js').Pin} pin */
const rank = pin => (pin.input ? 0 : 2) + (pin.unit ? 0 : 1);

/** @param {string | undefined} name */
export async function chooseNode(name) {
  const choice = ++choices;
  const node = name === undefined ? null : await get(['nodes', name]);
  if (choice !== choices) return;
  node?.pins.sort((/** @type {any} */ a, /** @type {any} */ b) => rank(a) - rank(b));
  session.node = node;
  changes.dispatchEvent(new Event('node'));
}

/**
 * Refreshes an element again and again, one request at a time, but only while it can be seen.
 * @param {HTMLElement} element @param {number} periodMs @param {() => unknown} refresh
 */
export async function poll(element, periodMs, refresh) {
  for (;;) {
    let pause = periodMs;
    try {
      if (!document.hidden && element.checkVisibility()) await refresh();
    } catch (error) {
      // The bar says when the server is gone.
      console.warn(error);
      pause = RETRY_MS;
    }
    await new Promise(resume => setTimeout(resume, pause));
  }
}
