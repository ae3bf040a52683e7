// Calibration by hand: what is chosen on the page, and what each control asks of the show.

import { Refusal, complain } from '../api.js';
import { buttons, find, whileShown } from '../dom.js';
import { Connection } from './connection.js';
import { handlesOf } from './handles.js';
import { actions, showHistory, sliders } from './panels.js';
import { Stage } from './stage.js';

/** @import { Point, State } from './connection.js' */
/** @import { Tool } from './handles.js' */

const PATTERNS = { Earth: null, Grid: 'grid', Identify: 'identify', Greys: 'greys', Overlaps: 'overlaps', White: 'white', Black: 'black' };
/** @type {Record<string, Tool>} */
const TOOLS = { Corners: 'corners', Grid: 'grid', Masks: 'masks' };
const ORIGINS = { even: 'evenly spaced', camera: 'measured by camera', file: 'from a file' };
const REFRESH_MS = 2000;

/** @type {State | undefined} */
let state;
/** @type {{projector: number, tool: Tool, handle: number}} */
const chosen = { projector: 0, tool: 'corners', handle: 0 };
/** Changes with the same number are undone together. */
let gesture = Math.floor(Math.random() * 2 ** 40);

const show = new Connection(
  (fresh, isLatest) => {
    // While changes wait, the page is ahead of the show, and only the lines are taken from it.
    if (isLatest || !state) state = fresh;
    else state.projectors.forEach((own, index) => followLines(own, fresh.projectors[index]));
    draw();
  },
  (error) => {
    complain(error);
    if (error instanceof Refusal && error.status > 0) setTimeout(refresh);
  },
);
const stage = new Stage(find('stage', SVGSVGElement), {
  select: (handle) => {
    gesture += 1;
    choose({ handle });
  },
  drag: (by) => move(by, true),
  nudge: ([x, y], { shiftKey, altKey }) => nudge([x, y], altKey ? 0.1 : shiftKey ? 10 : undefined),
});
const showSliders = sliders(edit);

/** @type {(own: State['projectors'][0], fresh: State['projectors'][0] | undefined) => void} */
function followLines(own, fresh) {
  if (fresh && String(fresh.hand.grid) === String(own.hand.grid)) own.lattice = fresh.lattice;
}

function refresh() {
  if (show.isIdle) show.send({ method: 'GET', path: '' });
}

/** @param {string} path */
function post(path) {
  show.send({ method: 'POST', path });
}

/** @param {Partial<typeof chosen>} change */
function choose(change) {
  Object.assign(chosen, change);
  draw();
}

/** @type {import('./panels.js').Edit} */
function edit(change, continues = false) {
  if (!state?.is_operator) return;
  const { id, hand } = state.projectors[chosen.projector];
  change(hand);
  gesture += continues ? 0 : 1;
  show.send({ method: 'PUT', path: `/projectors/${encodeURIComponent(id)}`, body: { hand: structuredClone(hand), gesture } });
  draw();
}

/**
 * @param {Point} by In the projector's pixels.
 * @param {boolean} continues
 */
function move(by, continues) {
  const projector = state?.projectors[chosen.projector];
  const handle = projector && handlesOf(projector, chosen.tool)[chosen.handle];
  if (!handle) return;
  edit((hand) => {
    // The handle follows at once, and the lines when the show has answered.
    for (const point of new Set([handle.value(hand), handle.at])) by.forEach((px, axis) => (point[axis] += px / projector.pixels[axis]));
  }, continues);
}

/**
 * @param {number[]} direction
 * @param {number} stepPx
 */
function nudge([x, y], stepPx = Number(find('step', HTMLSelectElement).value)) {
  move([x * stepPx, y * stepPx], false);
}

function draw() {
  if (!state) return;
  const { projectors, pattern, is_operator: isOperator } = state;
  const projector = projectors[(chosen.projector = Math.min(chosen.projector, projectors.length - 1))];
  const handles = handlesOf(projector, chosen.tool);
  const handle = handles.at(chosen.handle);
  stage.draw(projector, handles, chosen.handle);
  const where = handle && `${handle.name}: ${handle.at.map((part, axis) => (part * projector.pixels[axis]).toFixed(1)).join(', ')} px`;
  find('readout', HTMLElement).textContent = [`${projector.id}, ${ORIGINS[projector.origin]}`, where].filter(Boolean).join(' · ');

  buttons('projectors', projectors.map(({ id }, index) => ({ label: id, isPressed: index === chosen.projector, act: () => choose({ projector: index }) })));
  buttons('tools', Object.entries(TOOLS).map(([label, tool]) => ({ label, isPressed: tool === chosen.tool, act: () => choose({ tool, handle: 0 }) })));
  const putUp = (/** @type {string | null} */ name) => show.send({ method: 'PUT', path: '/pattern', body: { name } });
  buttons('patterns', Object.entries(PATTERNS).map(([label, name]) => ({ label, isPressed: name === pattern, isDisabled: !isOperator, act: () => putUp(name) })));
  const refine = (/** @type {string} */ axis) => post(`/projectors/${encodeURIComponent(projector.id)}/refine/${axis}`);
  buttons('actions', actions(chosen.tool, projector.hand, handle, edit, refine).map((action) => (isOperator ? action : { ...action, isDisabled: true })));
  showSliders(projector, !isOperator);
  showHistory(state, (number) => post(`/restore/${number}`));
  for (const [id, isPossible] of Object.entries({ undo: state.can_undo, redo: state.can_redo, save: state.is_unsaved })) {
    find(id, HTMLButtonElement).disabled = !(isOperator && isPossible);
  }
}

for (const id of ['undo', 'redo', 'save']) find(id, HTMLButtonElement).addEventListener('click', () => post(`/${id}`));
for (const button of document.querySelectorAll('[data-nudge]')) {
  button.addEventListener('click', () => nudge(String(button.getAttribute('data-nudge')).split(',').map(Number)));
}
document.addEventListener('keydown', (event) => {
  const path = { z: event.shiftKey ? '/redo' : '/undo', y: '/redo', s: '/save' }[event.key.toLowerCase()];
  if (!path || !(event.ctrlKey || event.metaKey) || !state?.is_operator || find('calibration', HTMLElement).hidden) return;
  event.preventDefault();
  if (path !== '/save' || state.is_unsaved) post(path);
});
addEventListener('resize', draw);
whileShown('calibration', REFRESH_MS, refresh);
