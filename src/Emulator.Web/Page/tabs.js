// The views of the middle column. The address names the one that is shown.
import { byId } from './dom.js';

/** @type {HTMLElement[]} */
const tabs = [...byId('tabs').children];

/** @param {HTMLElement} tab */
const nameOf = tab => (tab.textContent ?? '').toLowerCase();

/** @param {string} name */
export function showTab(name) {
  const chosen = tabs.find(tab => nameOf(tab) === name) ?? tabs[0];
  for (const tab of tabs) {
    tab.ariaSelected = `${tab === chosen}`;
    byId(`${nameOf(tab)}-view`).hidden = tab !== chosen;
  }
  history.replaceState(null, '', chosen === tabs[0] ? location.pathname : `#${name}`);
}

export function startTabs() {
  tabs.forEach(tab => (tab.onclick = () => showTab(nameOf(tab))));
  showTab(location.hash.slice(1));
}
