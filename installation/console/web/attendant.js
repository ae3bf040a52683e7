// The attendant's page: the ring as it is now, and the few things that one tells it to do.

import { call, complain, may, order, placesCalled } from './api.js';
import { buttons, find, moment, say, showPicture, whileShown } from './dom.js';

/** @import { State } from './api.js' */

const RING_MS = 700;
/** After the slider has been touched, the show's own value is not put back into it for this long. */
const SLIDING_MS = 1500;
const SCHEDULES = { follow: 'Opening hours', awake: 'Stay awake', asleep: 'Sleep now' };

const volume = find('volume', HTMLInputElement);
const wanted = find('place', HTMLInputElement);
let slidAt = -Infinity;
let hasFrames = false;

/** @param {object} change */
function control(change) {
  return order('PATCH', 'controls', change);
}

/** @param {State} state */
function doing({ asleep, blackout, mode, open, tour, view }) {
  if (asleep) return 'Asleep';
  if (blackout) return 'Blacked out';
  if (tour) return `On the tour ${tour.name}, stop ${tour.stop}`;
  if (open) return `Showing ${open.name}`;
  if (mode === 'menu') return 'Showing the world map';
  const degrees = (/** @type {number} */ angle, /** @type {string} */ sides) => `${Math.abs(angle).toFixed(2)}° ${sides[Number(angle < 0)]}`;
  return `${mode === 'attract' ? 'Flying by itself over' : 'At'} ${degrees(view.lat, 'NS')}, ${degrees(view.lon, 'EW')}`;
}

/** @param {State} state */
export function showState(state) {
  hasFrames = state.frame > 0;
  say('doing', doing(state));
  find('controls', HTMLFieldSetElement).disabled = !may('attendant');
  find('flying', HTMLFieldSetElement).disabled = state.asleep;
  find('blackout', HTMLElement).ariaPressed = String(state.blackout);
  if (performance.now() > slidAt + SLIDING_MS) volume.valueAsNumber = Math.round(100 * state.volume);
  say('loudness', `${volume.value}%`);
  find('tours', HTMLElement).hidden = state.tours.length === 0;
  buttons('tour-choices', state.tours.map((name) => ({ label: name, isPressed: name === state.tour?.name, act: () => order('POST', 'tour', { name }) })));
  buttons('schedules', Object.entries(SCHEDULES).map(([schedule, label]) => ({ label, isPressed: schedule === state.schedule, act: () => control({ schedule }) })));
  const next = state.schedule !== 'follow' ? 'Back to the opening hours' : state.asleep ? 'Wakes' : 'Goes to sleep';
  say('next-change', state.next_change_s ? `${next} ${moment(state.next_change_s)}` : 'The site’s hours never change.');
}

/** @param {string} name */
function flyTo(name) {
  buttons('place-choices', []);
  wanted.value = '';
  return order('POST', 'goto', { name });
}

find('fly', HTMLFormElement).addEventListener('submit', async (event) => {
  event.preventDefault();
  const places = (await placesCalled(wanted.value).catch(complain)) ?? [];
  if (places.length === 1) await flyTo(places[0].name);
  else buttons('place-choices', places.map(({ name }) => ({ label: name, act: () => flyTo(name) })));
});
find('home', HTMLElement).addEventListener('click', () => order('POST', 'home'));
find('blackout', HTMLElement).addEventListener('click', () => control({ blackout: find('blackout', HTMLElement).ariaPressed !== 'true' }));
volume.addEventListener('input', () => {
  slidAt = performance.now();
  void control({ volume: volume.valueAsNumber / 100 });
});
whileShown('show', RING_MS, async () => hasFrames && showPicture(find('ring', HTMLImageElement), await call('GET', 'ring.jpg')));
