// The curator's page: a list, its hotspots on a map, and the one that is being edited.

import { Refusal, call, complain, notify, order, placesCalled } from '../api.js';
import { buttons, fill, find, make, say, whileShown } from '../dom.js';
import { Form } from './form.js';
import { WorldMap } from './map.js';

/** @import { Hotspot } from './form.js' */
/** @typedef {{file: string, line: number | null, cause: string, cure: string | null}} Problem */
/** @typedef {{name: string, version: string | null, read_only: string | null, bounds: number[] | null, count: number, hotspots: Hotspot[], mistakes: Problem[], doubts: Problem[]}} List */

const REFRESH_MS = 5000;
const MAX_NAMES = 200;

/** @type {List[]} */
let lists = [];
let listNumber = 0;
/** @type {{hotspot: Hotspot | null, version: string | null} | null} What is being edited, as of which version. A new one has no hotspot. */
let open = null;

const form = new Form(draw);
const map = new WorldMap(find('map', HTMLElement), (place) => (form.place = place));
const filter = find('filter', HTMLInputElement);

function isEdited() {
  return open !== null && Object.keys(form.changes).length > 0;
}

function mayLeave() {
  return !isEdited() || confirm('Leave this hotspot without saving it?');
}

/** @param {Hotspot | null} hotspot */
function edit(hotspot) {
  open = { hotspot, version: lists[listNumber].version };
  form.open(listNumber, hotspot ?? {});
}

function close() {
  open = null;
  draw();
}

/** @param {Hotspot} hotspot */
function choose(hotspot) {
  if (hotspot.line !== open?.hotspot?.line && mayLeave()) edit(hotspot);
}

/** @param {number} number */
function turnTo(number) {
  if (!mayLeave()) return;
  listNumber = number;
  close();
  survey();
}

/** Shows the whole of a flat world, or else all the list's hotspots. */
function survey() {
  const { bounds, hotspots } = lists.at(listNumber) ?? { hotspots: [] };
  if (bounds) map.fit([{ lon: bounds[0], lat: bounds[1] }, { lon: bounds[2], lat: bounds[3] }], Infinity);
  else map.fit(hotspots, 5);
}

function draw() {
  const list = lists.at(listNumber);
  find('no-lists', HTMLElement).hidden = !!list;
  if (!list) return;
  const canMove = !list.read_only;
  buttons('lists', lists.map(({ name, mistakes }, number) => ({ label: mistakes.length > 0 ? `${name} ⚠` : name, isPressed: number === listNumber, act: () => turnTo(number) })));
  const markers = list.hotspots.map((hotspot) => ({ ...hotspot, canMove, isChosen: hotspot.line === open?.hotspot?.line, choose: () => choose(hotspot) }));
  if (open && !open.hotspot) markers.push({ ...markers[0], name: 'the new hotspot', canMove, isChosen: true, choose() {} });
  map.mark(markers.map((marker) => (marker.isChosen ? { ...marker, ...form.place } : marker)));

  const problem = (/** @type {Problem} */ { file, line, cause, cure }) => `${file}${line ? `, line ${line}` : ''}: ${cause}${cure ? ` (${cure})` : ''}`;
  fill('mistakes', [...list.mistakes, ...list.doubts].map(problem), (text) => make('li', { className: 'ill' }, text));
  say('list-note', list.read_only ? `Read only: ${list.read_only}.` : list.count > list.hotspots.length ? `The first ${list.hotspots.length} of ${list.count}.` : '');
  const matches = list.hotspots.filter(({ name }) => name.toLowerCase().includes(filter.value.toLowerCase()));
  buttons('names', matches.slice(0, MAX_NAMES).map((hotspot) => ({
    label: hotspot.name,
    act() {
      choose(hotspot);
      map.look(hotspot, Math.max(map.level, 4));
      find('hotspot-name', HTMLElement).focus();
    },
  })));
  find('overview', HTMLElement).hidden = !!open;
  find('hotspot', HTMLElement).hidden = !open;
  find('fields', HTMLFieldSetElement).disabled = find('add', HTMLButtonElement).disabled = !canMove;
  find('save-hotspot', HTMLButtonElement).disabled = !isEdited();
  find('try', HTMLButtonElement).disabled = isEdited() || !open?.hotspot;
  find('remove', HTMLButtonElement).disabled = !canMove || !open?.hotspot;
}

/** While a hotspot is open, the page stays with the version that it was opened from. */
async function refresh() {
  if (open) return;
  await form.loadKinds();
  const fresh = (await call('GET', 'lists')).lists;
  const isFirst = lists.length === 0;
  if (open) return;
  lists = fresh;
  // The site may have lost the list that was chosen.
  if (listNumber >= lists.length) listNumber = 0;
  draw();
  if (isFirst) survey();
}

/** What has been typed is kept, and goes on top of the newer file if it is saved again. */
async function catchUp() {
  lists = (await call('GET', 'lists')).lists;
  const old = open?.hotspot;
  const { hotspots, version } = lists[listNumber];
  const namesakes = hotspots.filter(({ name }) => name === old?.name);
  const hotspot = namesakes.length === 1 ? namesakes[0] : namesakes.find(({ lat, lon }) => lat === old?.lat && lon === old.lon);
  // The form shows neither the line nor the kind's other fields, so a change to those is no conflict.
  const isSame = JSON.stringify({ ...hotspot, line: 0, fields: 0 }) === JSON.stringify({ ...old, line: 0, fields: 0 });
  if (isSame) open = { hotspot: hotspot ?? null, version };
  else if (hotspot) edit(hotspot);
  else open = null;
  notify(`Somebody else has saved this list meanwhile, so nothing was changed. ${isSame ? 'Save again to add your change to theirs.' : 'They changed this hotspot, and their version stands.'}`);
  draw();
}

/**
 * @param {string} method
 * @param {object} [changes]
 */
async function save(method, changes) {
  const line = open?.hotspot?.line;
  try {
    lists[listNumber] = await call(method, `lists/${listNumber}/hotspots${line ? `/${line}` : ''}?version=${open?.version}`, changes);
  } catch (error) {
    return error instanceof Refusal && error.status === 409 ? catchUp().catch(complain) : complain(error);
  }
  const { name, count, hotspots } = lists[listNumber];
  const saved = changes && (line ? hotspots.find((hotspot) => hotspot.line === line) : hotspots.at(count - 1));
  notify(`Saved ${name}.`);
  if (saved) edit(saved);
  else close();
  find(saved ? 'try' : 'add', HTMLElement).focus();
}

/** @type {(id: string, act: () => unknown) => void} */
const onClick = (id, act) => find(id, HTMLElement).addEventListener('click', act);
onClick('add', () => {
  edit(null);
  form.place = map.centre;
  find('hotspot-name', HTMLElement).focus();
});
onClick('close', () => {
  if (mayLeave()) close();
  find('filter', HTMLElement).focus();
});
onClick('remove', () => confirm(`Remove ${open?.hotspot?.name} from the list?`) && save('DELETE'));
onClick('try', () => order('POST', 'goto', { name: open?.hotspot?.name }));
onClick('zoom-in', () => map.zoom(1));
onClick('zoom-out', () => map.zoom(-1));
filter.addEventListener('input', draw);
find('hotspot', HTMLElement).addEventListener('submit', (event) => {
  event.preventDefault();
  void save(open?.hotspot ? 'PATCH' : 'POST', form.changes);
});
find('search', HTMLElement).addEventListener('submit', async (event) => {
  event.preventDefault();
  const [found] = (await placesCalled(find('town', HTMLInputElement).value).catch(complain)) ?? [];
  if (!found) return;
  find('town', HTMLInputElement).value = found.name;
  map.look(found, Math.max(map.level, 5));
  if (open && !open.hotspot) form.place = found;
});
addEventListener('beforeunload', (event) => isEdited() && event.preventDefault());
whileShown('hotspots', REFRESH_MS, refresh);
