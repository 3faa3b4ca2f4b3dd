// Starts the panels.
import { ApiError, get } from './api.js';
import { showOffline, showPace, startBar } from './bar.js';
import { showBuses } from './buses.js';
import { startControls } from './controls.js';
import { showFaults, startFaults } from './faults.js';
import { startFrames } from './frames.js';
import { startLogs } from './logs.js';
import { startNodes } from './nodes.js';
import { startObjects } from './objects.js';
import { startPlots } from './plots.js';
import { showClients, showFailures } from './reports.js';
import { chooseBus, poll, session } from './session.js';
import { startTabs } from './tabs.js';
import { startTheme } from './theme.js';

const STATUS_MS = 200;

let lastTime = 0;

async function refresh() {
  /** @type {import('./api.js').Status} */
  let status;
  try {
    status = await get(['status']);
  } catch (error) {
    showOffline(error instanceof ApiError ? error.message : 'canemu serve does not answer');
    throw error;
  }

  // Another run has taken over the port, perhaps of another plant.
  if (status.time < lastTime) location.reload();
  lastTime = status.time;
  [showPace, showBuses, showFaults, showClients, showFailures].forEach(show => show(status));
}

// By now a cookie holds the token, which should not stay in the address bar.
history.replaceState(null, '', location.pathname + location.hash);
[startTheme, startBar, startTabs, startNodes, startControls, startFaults, startPlots, startFrames, startObjects, startLogs]
  .forEach(start => start());
await chooseBus(session.plant.buses[0].name);
poll(document.body, STATUS_MS, refresh);
