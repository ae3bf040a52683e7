// What stands beside the picture: each tool's actions, the sliders and the history.

import { fill, find, make } from '../dom.js';

/** @import { Adjustment, Projector, State } from './connection.js' */
/** @import { Choice } from '../dom.js' */
/** @import { Handle, Tool } from './handles.js' */
/** @typedef {(change: (hand: Adjustment) => unknown, continues?: boolean) => void} Edit */

const MAX_GRID_POINTS = 33;

/** @type {(value: number, digits?: number) => string} */
const percent = (value, digits = 0) => `${(100 * value).toFixed(digits)}%`;

/**
 * @type {{label: string, range: number[], get: (projector: Projector) => number,
 *   set: (hand: Adjustment, value: number) => unknown, text: (value: number) => string}[]}
 */
const SLIDERS = [
  { label: 'Blend width', range: [0.05, 1, 0.01], get: (p) => p.hand.blend_width, set: (h, v) => (h.blend_width = v), text: percent },
  { label: 'Blend curve', range: [1, 4, 0.05], get: (p) => p.hand.blend_curve, set: (h, v) => (h.blend_curve = v), text: (v) => v.toFixed(2) },
  { label: 'Gamma', range: [1.2, 3.2, 0.01], get: (p) => p.hand.gamma ?? p.gamma, set: (h, v) => (h.gamma = v), text: (v) => v.toFixed(2) },
  ...['Red', 'Green', 'Blue'].map((label, colour) => ({
    label,
    range: [0, 1, 0.005],
    get: (/** @type {Projector} */ p) => p.hand.gain[colour],
    set: (/** @type {Adjustment} */ h, /** @type {number} */ v) => (h.gain[colour] = v),
    text: (/** @type {number} */ v) => percent(v, 1),
  })),
  {
    label: 'Black level',
    range: [0, 0.02, 0.00005],
    get: (p) => p.hand.black_level ?? p.black_level,
    set: (h, v) => (h.black_level = v),
    text: (v) => percent(v, 3),
  },
];

/**
 * Makes the sliders, and gives the function that shows a projector on them.
 * @param {Edit} edit
 * @returns {(projector: Projector, isDisabled: boolean) => void}
 */
export function sliders(edit) {
  const updates = SLIDERS.map(({ label, range, get, set, text }) => {
    const [min, max, step] = range.map(String);
    const input = make('input', { type: 'range', min, max, step });
    const output = make('output', {});
    let isSliding = false;
    input.addEventListener('input', () => {
      edit((hand) => set(hand, input.valueAsNumber), isSliding);
      isSliding = true;
    });
    input.addEventListener('change', () => (isSliding = false));
    find('sliders', HTMLElement).append(make('label', {}, label, input, output));
    return (/** @type {Projector} */ projector, /** @type {boolean} */ disabled) => {
      Object.assign(input, { value: String(get(projector)), disabled });
      output.value = text(get(projector));
    };
  });
  return (projector, isDisabled) => updates.forEach((update) => update(projector, isDisabled));
}

/**
 * @param {Tool} tool
 * @param {Adjustment} hand
 * @param {Handle | undefined} selected
 * @param {Edit} edit
 * @param {(axis: string) => void} refine
 * @returns {Choice[]}
 */
export function actions(tool, hand, selected, edit, refine) {
  if (tool === 'corners') {
    return [{ label: 'Reset the corners', act: () => edit((own) => (own.corners = [[0, 0], [1, 0], [1, 1], [0, 1]])) }];
  }
  if (tool === 'grid') {
    const more = ['columns', 'rows'].map((axis, index) => ({
      label: `More ${axis}`,
      act: () => refine(axis),
      isDisabled: 2 * hand.grid[index] - 1 > MAX_GRID_POINTS,
    }));
    return [...more, { label: 'Reset', act: () => edit((own) => Object.assign(own, { grid: [2, 2], offsets: [0, 1, 2, 3].map(() => [0, 0]) })) }];
  }
  const [mask, point] = selected?.inMask ?? [0, 0];
  const split = (/** @type {Adjustment} */ { masks: { [mask]: points } }) => {
    const [from, to] = [points[point], points[(point + 1) % points.length]];
    points.splice(point + 1, 0, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
  };
  return [
    { label: 'New mask', act: () => edit((own) => own.masks.push([[0.4, 0.4], [0.6, 0.4], [0.6, 0.6], [0.4, 0.6]])) },
    { label: 'New point', act: () => edit(split), isDisabled: !selected },
    { label: 'Remove mask', act: () => edit((own) => own.masks.splice(mask, 1)), isDisabled: !selected },
  ];
}

/**
 * @param {State} state
 * @param {(number: number) => void} restore
 */
export function showHistory({ history }, restore) {
  fill('history', history, ({ number, saved_s, note }) => {
    const when = new Date(1000 * saved_s).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
    const back = make('button', { onclick: () => restore(number), ariaLabel: `Go back to ${number}` }, 'Go back');
    return make('li', {}, make('span', {}, `${number}. ${note}`, make('br', {}), make('time', {}, when)), number === history[0].number ? '' : back);
  });
}
