// Light, dark, or as the system has it.
import { byId } from './dom.js';

const THEMES = ['auto', 'light', 'dark'];
const KEY = 'canemu-theme';

/** @param {string} theme */
function apply(theme) {
  document.documentElement.dataset.theme = theme;
  byId('theme').textContent = `Theme: ${theme}`;
}

export function startTheme() {
  apply(localStorage.getItem(KEY) ?? THEMES[0]);
  byId('theme').onclick = () => {
    const theme = THEMES[(THEMES.indexOf(document.documentElement.dataset.theme ?? '') + 1) % THEMES.length];
    localStorage.setItem(KEY, theme);
    apply(theme);
  };
}
