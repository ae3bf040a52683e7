// The console's frame: its pages, signing in, and whether all is well.

import { may, notify, signIn } from './api.js';
import { showState } from './attendant.js';
import './calibration/main.js';
import './curator/main.js';
import { buttons, fill, find, make, say } from './dom.js';
import './operator.js';
import './visits.js';

/** @import { Role, State } from './api.js' */

/** @type {{label: string, id: string, needs?: Role}[]} */
const PAGES = [
  { label: 'Show', id: 'show' },
  { label: 'Hotspots', id: 'hotspots', needs: 'curator' },
  { label: 'Visits', id: 'visits' },
  { label: 'Health', id: 'health' },
  { label: 'Calibration', id: 'calibration', needs: 'operator' },
];
/** A line that has gone silent is given up after this, and tried again. */
const SILENCE_MS = 4000;

/** @type {EventSource | undefined} */
let stream;
let silenceTimer = 0;

/** @param {string} wanted */
function turnTo(wanted) {
  const pages = PAGES.filter(({ needs }) => !needs || may(needs));
  const shown = pages.find(({ id }) => id === wanted) ?? pages[0];
  for (const { id } of PAGES) find(id, HTMLElement).hidden = id !== shown.id;
  buttons('pages', pages.map(({ label, id }) => ({ label, isPressed: id === shown.id, act: () => turnTo(id) })));
  say('notice', '');
  history.replaceState(null, '', `#/${shown.id}`);
  dispatchEvent(new Event('turned'));
}

/** @param {string} [token] */
async function enter(token) {
  const page = location.hash.slice('#/'.length);
  const role = await signIn(token).catch(() => void setTimeout(enter, SILENCE_MS));
  find('sign-in', HTMLElement).hidden = !!role;
  find('sign-out', HTMLElement).hidden = !role;
  say('role', role ? `Signed in as ${role}.` : '');
  turnTo(page);
  if (token && role === null) notify('This token is not valid here.');
}

/**
 * @param {string} verdict
 * @param {string[]} troubles
 */
function showVerdict(verdict, troubles) {
  say('verdict', verdict);
  document.body.classList.toggle('unwell', troubles.length > 0);
  fill('troubles', troubles, (trouble) => make('li', {}, trouble));
}

function expectNews() {
  clearTimeout(silenceTimer);
  silenceTimer = setTimeout(() => {
    showVerdict('No answer', ['The show does not answer. It may be starting again, or this device has left the network.']);
    follow();
  }, SILENCE_MS);
}

/** A browser has only a few connections to one server, so a hidden tab gives its own back. */
function follow() {
  stream?.close();
  clearTimeout(silenceTimer);
  if (document.hidden) return;
  stream = new EventSource('api/events');
  stream.onmessage = ({ data }) => {
    const /** @type {State} */ state = JSON.parse(data);
    const count = state.troubles.length;
    showVerdict(state.well ? 'All is well' : `${count} ${count === 1 ? 'problem' : 'problems'}`, state.troubles);
    showState(state);
    expectNews();
  };
  expectNews();
}

function takeLink() {
  void enter(location.hash.startsWith('#token=') ? location.hash : undefined);
}

find('sign-in', HTMLFormElement).addEventListener('submit', (event) => {
  event.preventDefault();
  void enter(find('token', HTMLInputElement).value);
  find('sign-in', HTMLFormElement).reset();
});
find('sign-out', HTMLElement).addEventListener('click', () => enter(''));
addEventListener('hashchange', takeLink);
document.addEventListener('visibilitychange', follow);
takeLink();
follow();
