// The connected clients, and the checks that have failed.
import { byId, make, setTexts, setTone, showList } from './dom.js';
import { count } from './format.js';

const card = () => make('li', {}, make('span'), make('span.note'), make('small.muted'));

/** @param {import('./api.js').Status} status */
export const showClients = status => showList(byId('clients'), status.clients, client => client.number, card, (item, client) => {
  const { link, peer, bus, traffic } = client;
  const counts = Object.entries(traffic).map(([what, number]) => `${count(number)} ${what}`);
  setTexts(item, bus ? `${link} on ${bus}` : link, peer, counts.join(' · '));
  setTone(item.lastChild, traffic.dropped + traffic.refused + traffic.lost ? 'warning' : 'muted');
});

/** @param {import('./api.js').Status} status */
export function showFailures({ failures }) {
  byId('failures-panel').hidden = failures.length === 0;
  showList(byId('failures'), [...failures.entries()], ([position]) => position, card, (item, [, failure]) => {
    setTexts(item, failure.check, `${failure.time.toFixed(3)} s`, failure.detail);
    item.title = failure.location ?? '';
  });
}
