// Draws one value against simulated time.
import { roundUp } from './format.js';

const MARGIN = { left: 52, right: 2, top: 5, bottom: 15 };
const LABEL_GAP = 5;
const PIXELS_PER_VALUE_TICK = 22;
const PIXELS_PER_TIME_TICK = 70;
const FILL_OPACITY = 0.09;

/** @param {number} low @param {number} high @param {number} step */
const multiples = (low, high, step) => {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
};

/** @param {number} value @param {number} step */
const label = (value, step) =>
  Math.abs(value) >= 1e7 || step < 1e-4 ? value.toPrecision(2) : value.toFixed(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));

/** Round limits around the points. A flat line gets room of its own. @param {import('./api.js').Point[]} points @param {number} ticks */
function scaleOf(points, ticks) {
  let low = points.reduce((least, point) => Math.min(least, point[1]), Infinity);
  let high = points.reduce((most, point) => Math.max(most, point[2]), -Infinity);
  if (!Number.isFinite(high - low)) [low, high] = [0, 1];
  if (high - low <= Math.max(1e-4, Math.abs(high) * 1e-5)) {
    const room = Math.max(Math.abs(high) / 10, 1);
    [low, high] = [low >= 0 ? Math.max(0, low - room) : low - room, high + room];
  }
  const step = roundUp((high - low) / ticks);
  return { low: Math.floor(low / step) * step, high: Math.ceil(high / step) * step, step };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import('./api.js').Point[]} points In order of time. Each holds until the next.
 * @param {number} from @param {number} to The times at the edges. @param {number} now Where the line ends.
 */
export function drawChart(canvas, points, from, to, now) {
  const [width, height, style, pen] = [canvas.clientWidth, canvas.clientHeight, getComputedStyle(canvas), canvas.getContext('2d')];
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  if (!pen || right <= left || bottom <= top) return;
  Object.assign(canvas, { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) });
  pen.scale(devicePixelRatio, devicePixelRatio);

  const scale = scaleOf(points, Math.max(2, Math.floor((bottom - top) / PIXELS_PER_VALUE_TICK)));
  const x = (/** @type {number} */ time) => left + (Math.max(0, time - from) / (to - from)) * (right - left);
  const y = (/** @type {number} */ value) => bottom - ((value - scale.low) / (scale.high - scale.low)) * (bottom - top);

  Object.assign(pen, { font: `${style.fontSize} ${style.fontFamily}`, strokeStyle: style.borderTopColor, fillStyle: style.outlineColor });
  Object.assign(pen, { textAlign: 'right', textBaseline: 'middle' });
  for (const value of multiples(scale.low, scale.high, scale.step)) {
    pen.moveTo(left, Math.round(y(value)) + 0.5);
    pen.lineTo(right, Math.round(y(value)) + 0.5);
    pen.fillText(label(value, scale.step), left - LABEL_GAP, y(value), left - LABEL_GAP);
  }
  Object.assign(pen, { textAlign: 'center', textBaseline: 'top' });
  const timeStep = roundUp(((to - from) * PIXELS_PER_TIME_TICK) / (right - left));
  for (const time of multiples(from, to, timeStep)) {
    pen.moveTo(Math.round(x(time)) + 0.5, top);
    pen.lineTo(Math.round(x(time)) + 0.5, bottom);
    const text = `${label(time, timeStep)} s`;
    if (x(time) + pen.measureText(text).width / 2 < width) pen.fillText(text, x(time), bottom + LABEL_GAP);
  }
  pen.stroke();
  if (points.length === 0) return;

  pen.beginPath();
  let level = points[0][3];
  for (const [time, low, high, last] of points) {
    (low === high ? [level, last] : [level, low, high, last]).forEach(value => pen.lineTo(x(time), y(value)));
    level = last;
  }
  pen.lineTo(x(now), y(level));
  Object.assign(pen, { strokeStyle: style.color, fillStyle: style.color, lineWidth: 1.5, lineJoin: 'round' });
  pen.stroke();
  pen.lineTo(x(now), bottom);
  pen.lineTo(x(points[0][0]), bottom);
  pen.globalAlpha = FILL_OPACITY;
  pen.fill();
}
