// The top bar: the clock, the pace, and whatever needs attention.
import { send } from './api.js';
import { action, byId, make, setText, showList } from './dom.js';
import { clock, several } from './format.js';
import { session } from './session.js';

const SPEEDS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 100, 1000];
const NOTICEABLE_LAG_SECONDS = 0.1;

/** @param {{tone: string, text: string}[]} alerts */
const showAlerts = alerts =>
  showList(byId('alerts'), alerts, alert => alert.text, alert => make(`span.${alert.tone}`, {}, alert.text));

/** @param {import('./api.js').Pace} pace */
function showControls({ speed, paused }) {
  setText(byId('pause'), paused ? 'Resume' : 'Pause');
  byId('pause').classList.toggle('primary', paused);
  const select = byId('speed');
  if (select.dataset.speed !== `${speed}`) {
    showList(select, [...new Set([...SPEEDS, speed])].sort((a, b) => a - b), times => times, times => new Option(`${times}×`, `${times}`));
    select.value = select.dataset.speed = speed;
  }
}

/** @param {import('./api.js').Status} status */
export function showPace({ time, pace, buses, faults, failures, client_traffic: traffic }) {
  document.body.classList.remove('offline');
  setText(byId('clock'), clock(time));
  showControls(pace);
  const lag = pace.behind_seconds + pace.slipped_seconds;
  const active = faults.filter(fault => fault.active).length;
  const lost = buses.reduce((sum, bus) => sum + bus.lost_frames, traffic.lost);
  showAlerts([
    { when: pace.paused, tone: 'warning', text: 'Paused' },
    { when: failures.length, tone: 'bad', text: `${several(failures.length, 'check')} failed` },
    { when: active, tone: 'warning', text: `${several(active, 'fault')} active` },
    { when: lag >= NOTICEABLE_LAG_SECONDS, tone: 'warning', text: `${lag.toFixed(1)} s behind real time` },
    { when: traffic.dropped, tone: 'warning', text: `${several(traffic.dropped, 'message')} dropped for slow clients` },
    { when: lost, tone: 'warning', text: `${several(lost, 'frame')} lost before the bus` },
  ].filter(alert => alert.when));
}

/** @param {string} cause */
export function showOffline(cause) {
  document.body.classList.add('offline');
  showAlerts([{ tone: 'bad', text: `Not live: ${cause}` }]);
}

export function startBar() {
  document.title = `${session.plant.name} · canemu`;
  setText(byId('plant-name'), session.plant.name);
  const change = async (/** @type {object} */ pace) => showControls(await send('PATCH', ['pace'], pace));
  byId('pause').onclick = action(() => change({ paused: !byId('pause').classList.contains('primary') }));
  byId('speed').onchange = action(() => change({ speed: Number(byId('speed').value) }));
}
