// Numbers and times as the page shows them.

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

/** @param {number} seconds */
export function clock(seconds) {
  const ms = Math.floor(seconds * 1000);
  const pad = (/** @type {number} */ number, digits = 2) => `${Math.floor(number)}`.padStart(digits, '0');
  return `${pad(ms / 3_600_000)}:${pad((ms / 60_000) % 60)}:${pad((ms / 1000) % 60)}.${pad(ms % 1000, 3)}`;
}

/** A count in at most six characters. @param {number} number */
export const count = number => (number < 1e6 ? `${number}` : compact.format(number));

/** @param {number} bits For each second. */
export const bitRate = bits => (bits >= 1e6 ? `${bits / 1e6}M` : `${bits / 1e3}k`);

/** Hex digits in pairs. @param {string} digits */
export const spaced = digits => digits.replace(/(..)(?=.)/g, '$1 ');

/** @param {number} number @param {string} noun */
export const several = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

/** A name for a state, a whole number in full, and else five digits. @param {import('./api.js').Reading} reading */
export function shown({ value, text }) {
  if (value === null || Number.isInteger(value)) return text;
  return Math.abs(value) < 1e-3 ? value.toExponential(1) : Math.abs(value) < 1 ? value.toFixed(4) : value.toPrecision(5);
}

/** The least of 1, 2 or 5 times a power of ten that is at least this. @param {number} number Above zero. */
export function roundUp(number) {
  const power = 10 ** Math.floor(Math.log10(number));
  return power * ([1, 2, 5].find(factor => factor * power >= number) ?? 10);
}
