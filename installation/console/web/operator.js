// The operator's page: each part, the frame times, the cameras, what has happened, and sign-in links.

import { ROLES, call, may, notify, order } from './api.js';
import { lines, qrCode, roundUp } from './charts.js';
import { buttons, fill, find, make, moment, say, showPicture, whileShown } from './dom.js';

/**
 * @typedef {object} Health
 * @property {{kind: string, name: string, title: string, well: boolean, state: string}[]} parts
 * @property {{at_s: number, text: string, mended: boolean}[]} recent
 * @property {{frames: number, mean_ms: number, worst_ms: number}[]} seconds
 * @property {number} frame_rate
 * @property {boolean} unattended
 */

const REFRESH_MS = 1000;
const PLOTTED_S = 300;
const MAX_RECENT = 40;

/** @type {string[]} */
let cameras = [];

/** @param {Health} health */
function showFrames({ seconds, frame_rate: rate }) {
  const mean = seconds.map((second) => second.mean_ms);
  const worst = seconds.map((second) => second.worst_ms);
  // The worst tenth may leave the chart, so that one slow frame does not flatten the rest.
  const top = roundUp(Math.max(1100 / rate, ...[...worst].sort((a, b) => a - b).slice(0, 0.9 * worst.length)));
  lines('frame-times', { worst, mean }, { width: Math.min(PLOTTED_S, Math.max(60, seconds.length)), top, limit: 1000 / rate });
  const last = seconds.at(-1);
  say('frame-top', `${top} ms`);
  say('frame-now', last ? `${last.frames} frames a second, of ${last.mean_ms.toFixed(1)} ms each. The dashed line is ${rate} a second.` : '');
}

async function refresh() {
  const /** @type {Health} */ health = await call('GET', 'health');
  fill('parts', health.parts, ({ title, well, state }) => make('li', { className: well ? 'well' : 'ill' }, make('span', {}, make('b', {}, title), ` ${state}`)));
  fill('recent', health.recent.slice(0, MAX_RECENT), ({ at_s, text, mended }) =>
    make('li', { className: mended ? 'well' : 'ill' }, make('span', {}, make('time', {}, moment(at_s)), make('br', {}), text)));
  showFrames(health);
  cameras = health.parts.filter(({ kind, well }) => kind === 'camera' && well && may('operator')).map(({ name }) => name);
  fill('cameras', cameras, (id) => make('figure', {}, make('img', { id: `camera-${id}`, alt: `What ${id} sees`, hidden: true }), make('figcaption', {}, id)));
  find('camera-card', HTMLElement).hidden = cameras.length === 0;
  find('keys', HTMLElement).hidden = !may('operator');
  find('restart', HTMLElement).hidden = !health.unattended;
}

/** @param {string | null} chosen */
async function invite(chosen) {
  buttons('roles', ROLES.map((role) => ({ label: `For the ${role}`, isPressed: role === chosen, act: () => invite(role === chosen ? null : role) })));
  const invitation = chosen && (await order('GET', `access/${chosen}`));
  find('invitation', HTMLElement).hidden = !invitation;
  if (!invitation) return;
  qrCode('qr', invitation.qr);
  find('link', HTMLInputElement).value = invitation.link;
  find('loopback', HTMLElement).hidden = !invitation.loopback;
}

find('restart', HTMLElement).addEventListener('click', async () => {
  if (confirm('The wall will be dark for a few seconds.') && (await order('POST', 'restart'))) notify('The show is starting again.');
});
addEventListener('turned', () => invite(null));
whileShown('health', REFRESH_MS, refresh);
whileShown('health', REFRESH_MS, () => Promise.allSettled(cameras.map(async (id) => showPicture(find(`camera-${id}`, HTMLImageElement), await call('GET', `cameras/${id}`)))));
