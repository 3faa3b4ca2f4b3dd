// The recent emergencies and events of the chosen bus, newest first.
import { byId, makeRow, setTexts, setTone, showList } from './dom.js';
import { onChosen, poll, session } from './session.js';
import { Tail } from './tail.js';

const REFRESH_MS = 400;
const MOST_ROWS = 100;
const ERROR_RESET = '0x0000';

/** @type {Record<string, string>} */
const TONES = { failure: 'bad', warning: 'warning', 'fault-started': 'warning' };

/** @param {number} time @param {string} subject @param {string} text @param {string | undefined} tone */
function line(time, subject, text, tone) {
  const row = makeRow('.number.muted', '.subject', '.wide');
  setTexts(row, time.toFixed(3), subject, text);
  setTone(row.cells[2], tone);
  row.title = `${subject}: ${text}`;
  return row;
}

/** @param {'emergencies' | 'events'} list @param {(item: any) => HTMLElement} create */
function follow(list, create) {
  const tail = new Tail(list, MOST_ROWS);
  onChosen('bus', () => tail.restart());
  poll(document.body, REFRESH_MS, async () => {
    await tail.fetch();
    showList(byId(list), tail.items, item => `${session.bus} ${item.number}`, create);
  });
}

export function startLogs() {
  follow('emergencies', ({ time, node, id, code, text }) => line(time, node ?? `node ${id}`, text, code === ERROR_RESET ? 'good' : 'bad'));
  follow('events', ({ time, subject, kind, text }) =>
    line(time, subject, `${text.replace(` on ${subject}`, '')}${kind === 'fault-ended' ? ' ended' : ''}`, TONES[kind]));
}
