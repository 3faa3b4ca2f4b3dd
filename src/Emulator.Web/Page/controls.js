// The pins of the chosen node, and the signals of the chosen bus.
import { getNamed } from './api.js';
import { Control } from './control.js';
import { byId, matches, setText } from './dom.js';
import { onChosen, poll, session } from './session.js';

const REFRESH_MS = 200;
const MOST_SIGNALS = 100;

/** @type {Record<string, Control[]>} */
const lists = { pins: [], signals: [] };

/** @param {'pins' | 'signals'} id @param {import('./control.js').Source[]} sources */
function fill(id, sources) {
  lists[id] = sources.map(source => new Control(source));
  byId(id).replaceChildren(...lists[id].map(control => control.element));
}

function showPins() {
  const { node } = session;
  const product = node ? `${node.name} · ${node.product || node.device}` : '';
  setText(byId('pins-of'), product);
  byId('pins-of').title = `${product} ${node?.vendor ?? ''}`;
  fill('pins', (node?.pins ?? []).map(pin => (
    { ...pin, name: `${node?.name}.${pin.name}`, label: pin.name, kind: !pin.input ? 'display' : pin.unit ? 'slider' : 'switch' })));
}

function showSignals() {
  const signals = session.plant.signals.filter(signal => signal.bus === session.bus);
  byId('signals-panel').hidden = signals.length === 0;
  byId('signal-search').placeholder = signals.length > MOST_SIGNALS ? `Find in ${signals.length}` : 'Find';
  fill('signals', signals.filter(signal => matches(signal.name, byId('signal-search').value)).slice(0, MOST_SIGNALS).map(signal => (
    { ...signal, label: signal.name, unit: '', kind: 'slider', initial: 0 })));
}

async function refresh() {
  const [controls, askedAt] = [[...lists.pins, ...lists.signals], performance.now()];
  const { values } = await getNamed('values', controls.map(control => control.name));
  controls.forEach((control, i) => control.show(values[i], askedAt));
}

export function startControls() {
  onChosen('node', showPins);
  onChosen('bus', showSignals);
  byId('signal-search').oninput = showSignals;
  poll(document.body, REFRESH_MS, refresh);
}
