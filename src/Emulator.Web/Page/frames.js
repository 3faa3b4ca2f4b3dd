// The decoded frames of the chosen bus, newest first.
import { send } from './api.js';
import { action, byId, make, makeRow, setText, setTexts, setTone, showList } from './dom.js';
import { several, spaced } from './format.js';
import { onChosen, poll, session } from './session.js';
import { Tail } from './tail.js';

const REFRESH_MS = 250;
const MOST_ROWS = 300;
const DATA_WIDTH = 23;

// Nobody reads further down a list that moves, and drawing rows is what the page spends its time on.
const MOVING_ROWS = 80;

/** @type {Record<string, string>} */
const TONES = { emcy: 'bad', error: 'bad', nmt: 'warning', heartbeat: 'muted', sync: 'muted' };

const tail = new Tail('frames', MOST_ROWS);
const kinds = new Set();
let isHeld = false;
let isStale = true;

/** @param {{time: number, frame: string, kind: string, text: string}} record */
function create({ time, frame, kind, text }) {
  const [id, data] = frame.split('#');
  const row = makeRow('.number.muted', '.number', '.mono.optional', '.wide');
  setTexts(row, time.toFixed(6), id, spaced(data).padEnd(DATA_WIDTH, '\u00A0'), text);
  setTone(row.cells[3], TONES[kind]);
  row.cells[3].title = text;
  return row;
}

function show() {
  const isStill = isHeld || byId('frames').closest('.scroll').scrollTop > 0;
  showList(byId('frames'), tail.items.slice(0, isStill ? MOST_ROWS : MOVING_ROWS), record => `${session.bus} ${record.number}`, create);
  setText(byId('frame-missed'), tail.missed ? `${several(tail.missed, 'frame')} passed unseen` : '');
}

async function refresh() {
  if (isHeld && !isStale) return;
  isStale = false;
  await tail.fetch({ filter: byId('frame-filter').value, kinds: [...kinds].join() });
  if (!isStale) show();
}

function restart() {
  tail.restart();
  isStale = true;
}

/** @param {string} kind */
function chip(kind) {
  const button = make('button', { ariaPressed: 'false' }, kind);
  button.onclick = () => {
    if (!kinds.delete(kind)) kinds.add(kind);
    button.ariaPressed = `${kinds.has(kind)}`;
    restart();
  };
  return button;
}

export function startFrames() {
  byId('frame-kinds').append(...session.plant.frame_kinds.map(chip));
  byId('frame-filter').oninput = restart;
  byId('frame-hold').onclick = () => {
    isHeld = !isHeld;
    byId('frame-hold').ariaPressed = `${isHeld}`;
    byId('frames').parentElement.classList.toggle('held', isHeld);
    show();
  };
  byId('frame-clear').onclick = () => {
    Object.assign(tail, { items: [], missed: 0 });
    show();
  };
  byId('send-form').onsubmit = action(() => send('POST', ['buses', session.bus, 'frames'], { frame: byId('send-frame').value.trim() }));
  onChosen('bus', restart);
  poll(byId('frames-view'), REFRESH_MS, refresh);
}
