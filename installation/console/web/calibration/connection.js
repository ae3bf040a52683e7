// The calibration's requests, which go one at a time, in order.

import { call } from '../api.js';

/** @typedef {[number, number]} Point A part of the picture, from its top left corner. */
/**
 * @typedef {object} Adjustment
 * @property {Point[]} corners
 * @property {[number, number]} grid
 * @property {Point[]} offsets
 * @property {Point[][]} masks
 * @property {number} blend_width
 * @property {number} blend_curve
 * @property {number | null} gamma
 * @property {number | null} black_level
 * @property {number[]} gain
 */
/**
 * @typedef {object} Projector
 * @property {string} id
 * @property {[number, number]} pixels
 * @property {'even' | 'camera' | 'file'} origin
 * @property {number} gamma What holds while the hand sets none,
 * @property {number} black_level and the same.
 * @property {{size: [number, number], points: Point[]}} lattice Where the hand has moved a fine grid.
 * @property {Adjustment} hand
 */
/**
 * @typedef {object} State
 * @property {Projector[]} projectors
 * @property {string | null} pattern
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {boolean} is_unsaved
 * @property {boolean} is_operator
 * @property {{number: number, saved_s: number, note: string}[]} history
 */
/** @typedef {{method: string, path: string, body?: {gesture?: number} & Record<string, unknown>}} Request */

export class Connection {
  /** @type {Request[]} */
  #waiting = [];
  #isBusy = false;

  /**
   * @param {(state: State, isLatest: boolean) => void} onState Not the latest while more changes wait.
   * @param {(error: unknown) => void} onFailure
   */
  constructor(onState, onFailure) {
    this.onState = onState;
    this.onFailure = onFailure;
  }

  get isIdle() {
    return !this.#isBusy;
  }

  /**
   * A waiting request of the same gesture is replaced, so that a drag never lags behind.
   * @param {Request} request
   */
  send(request) {
    if (request.body?.gesture !== undefined && this.#waiting.at(-1)?.body?.gesture === request.body.gesture) {
      this.#waiting.pop();
    }
    this.#waiting.push(request);
    if (!this.#isBusy) void this.#work();
  }

  async #work() {
    this.#isBusy = true;
    for (let request; (request = this.#waiting.shift()); ) {
      try {
        this.onState(await call(request.method, `calibration${request.path}`, request.body), this.#waiting.length === 0);
      } catch (error) {
        this.onFailure(error);
      }
    }
    this.#isBusy = false;
  }
}
