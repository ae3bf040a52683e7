// Talking to the show, and who is signed in.

import { say } from './dom.js';

/** @typedef {'attendant' | 'curator' | 'operator'} Role */
/**
 * @typedef {object} State
 * @property {{lat: number, lon: number, near_m: number}} view
 * @property {number} frame
 * @property {string} mode
 * @property {{name: string} | null} open
 * @property {{name: string, stop: number} | null} tour
 * @property {string[]} tours
 * @property {boolean} asleep
 * @property {boolean} blackout
 * @property {number} volume
 * @property {'follow' | 'awake' | 'asleep'} schedule
 * @property {number | null} next_change_s
 * @property {boolean} well
 * @property {string[]} troubles
 */

const KEY = 'perigon-token';
const NOTICE_MS = 8000;
/** @type {Role[]} Each may do all that those before it may. */
export const ROLES = ['attendant', 'curator', 'operator'];

/** @type {Role | null} */
let role = null;
let noticeTimer = 0;

export class Refusal extends Error {
  /**
   * @param {number} status 0 if there was no answer.
   * @param {string} cause
   */
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

/**
 * @param {string} method
 * @param {string} path Below /api/.
 * @param {object} [body] A file, or else JSON.
 * @returns {Promise<any>} JSON, or else a blob.
 */
export async function call(method, path, body) {
  const isFile = body instanceof Blob;
  const response = await fetch(`api/${path}`, {
    method,
    headers: { Authorization: `Bearer ${localStorage.getItem(KEY)}`, 'Content-Type': isFile ? 'application/octet-stream' : 'application/json' },
    body: isFile ? body : body && JSON.stringify(body),
  }).catch(() => Promise.reject(new Refusal(0, 'the show does not answer')));
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response.headers.get('Content-Type') === 'application/json' ? response.json() : response.blob();
}

/**
 * @param {string} [token] A token, or a link that holds one. With none, the stored one is tried.
 * @returns {Promise<Role | null>}
 */
export async function signIn(token) {
  if (token !== undefined) localStorage.setItem(KEY, token.trim().replace(/.*#token=/, '').replace(/[^!-~]/g, ''));
  return (role = (await call('GET', 'role')).role);
}

/** @param {Role} needed */
export function may(needed) {
  return role !== null && ROLES.indexOf(role) >= ROLES.indexOf(needed);
}

/** @param {string} text Shown for a while, wherever the page is scrolled to. */
export function notify(text) {
  say('notice', text.charAt(0).toUpperCase() + text.slice(1));
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => say('notice', ''), NOTICE_MS);
}

/** @param {unknown} error */
export function complain(error) {
  notify(error instanceof Error ? error.message : String(error));
}

/**
 * Asks for a change, and says why if it is refused.
 * @type {typeof call}
 */
export function order(method, path, body) {
  return call(method, path, body).catch(complain);
}

/**
 * What a name may mean. It says so if that is nothing.
 * @param {string} name
 * @returns {Promise<{name: string, lat: number, lon: number}[]>}
 */
export async function placesCalled(name) {
  const { places } = await call('GET', `places?${new URLSearchParams({ name })}`);
  if (places.length === 0) notify(`No place is called “${name}”.`);
  return places;
}
