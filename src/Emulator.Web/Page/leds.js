// The indicator patterns of CiA 303-3, 4.2. All LEDs run off one clock.

const FLICKER_MS = 50;
const FLASH_MS = 200;
const LONG_OFF_MS = 1000;

/** @type {Record<string, number>} */
const FLASHES = { 'single-flash': 1, 'double-flash': 2, 'triple-flash': 3, 'quadruple-flash': 4 };

/** Red and green blink in turn. @param {string} pattern @param {number} ms @param {boolean} isRed */
export function isLit(pattern, ms, isRed) {
  const inPhase = (/** @type {number} */ at, /** @type {number} */ length) => Math.floor(at / length) % 2 === 0;
  if (pattern in FLASHES) {
    const burst = (2 * FLASHES[pattern] - 1) * FLASH_MS;
    const at = ms % (burst + LONG_OFF_MS);
    return at < burst && inPhase(at, FLASH_MS);
  }
  if (pattern === 'flickering' || pattern === 'blinking') {
    return inPhase(ms, pattern === 'blinking' ? FLASH_MS : FLICKER_MS) !== isRed;
  }
  return pattern === 'on';
}

/** @param {HTMLElement} led @param {string} name @param {string} pattern */
export function setLed(led, name, pattern) {
  led.dataset.pattern = pattern;
  led.title = `${name}: ${pattern}`;
}

/** @param {HTMLElement} parent */
export function runLeds(parent) {
  const leds = /** @type {HTMLCollectionOf<HTMLElement>} */ (parent.getElementsByClassName('led'));
  let tick = 0;
  setInterval(() => {
    const ms = ++tick * FLICKER_MS;
    for (const led of leds) led.classList.toggle('lit', isLit(led.dataset.pattern ?? '', ms, led.classList.contains('error')));
  }, FLICKER_MS);
}
