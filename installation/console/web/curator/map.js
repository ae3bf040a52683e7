// A Mercator map of the wall's own imagery, with markers to drag, and keys for all of it.

import { call } from '../api.js';
import { ARROWS, make } from '../dom.js';

/** @typedef {{lat: number, lon: number}} Place */
/** @typedef {Place & {name: string, isChosen: boolean, canMove: boolean, choose: () => void}} Marker */

const TILE_PX = 256;
const MAX_LEVEL = 22;
const MAX_TILES = 400;
const MAX_MARKERS = 400;
/** A press that travels no further is a click. */
const CLICK_PX = 4;

/**
 * From 0 to 1, east and south.
 * @param {Place} place
 */
function project({ lat, lon }) {
  return [(lon + 180) / 360, Math.min(1, Math.max(0, 0.5 - Math.atanh(Math.sin((lat * Math.PI) / 180)) / (2 * Math.PI)))];
}

/** @param {number[]} point */
function unproject([x, y]) {
  return { lat: (Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI, lon: (x - Math.floor(x)) * 360 - 180 };
}

export class WorldMap {
  level = 2;
  centre = { lat: 25, lon: 10 };
  /** @type {Marker[]} */
  #markers = [];
  /** @type {Map<number, HTMLButtonElement>} By the marker's index, so that each keeps the focus. */
  #pins = new Map();
  /** @type {Map<string, ImageBitmap | null>} */
  #tiles = new Map();
  #canvas = make('canvas', {});

  /**
   * @param {HTMLElement} frame
   * @param {(place: Place) => void} move Where the chosen marker has been put.
   */
  constructor(frame, move) {
    this.frame = frame;
    frame.prepend(this.#canvas);
    const markerOf = (/** @type {Event} */ { target }) => this.#markers[[...this.#pins].find(([, pin]) => pin === target)?.[0] ?? -1];
    const shift = (/** @type {Marker | undefined} */ marker, /** @type {number[]} */ byPx) => {
      if (marker?.isChosen && marker.canMove) move(this.#moved(marker, byPx));
      else this.look(this.#moved(this.centre, byPx.map((px) => -px)));
    };
    frame.addEventListener('pointerdown', (down) => {
      const held = down.target;
      if (!(held instanceof HTMLElement) || !down.isPrimary || held.closest('.row')) return;
      let last = down;
      let isDrag = false;
      held.setPointerCapture(down.pointerId);
      held.onpointermove = (event) => {
        isDrag ||= Math.hypot(event.x - down.x, event.y - down.y) > CLICK_PX;
        if (!isDrag || !event.isPrimary) return;
        if (last === down) markerOf(down)?.choose();
        shift(markerOf(down), [event.x - last.x, event.y - last.y]);
        last = event;
      };
      held.onlostpointercapture = () => (held.onpointermove = null);
    });
    frame.addEventListener('click', (event) => markerOf(event)?.choose());
    frame.addEventListener('dblclick', (event) => event.target === this.#canvas && this.zoom(1, event));
    let wheelPx = 0;
    frame.addEventListener('wheel', (event) => {
      event.preventDefault();
      if (Math.abs((wheelPx += event.deltaY)) < 50) return;
      this.zoom(-Math.sign(wheelPx), event);
      wheelPx = 0;
    }, { passive: false });
    frame.addEventListener('keydown', (event) => {
      const arrow = ARROWS[event.key];
      const marker = markerOf(event);
      const levels = { '+': 1, '=': 1, '-': -1 }[event.key];
      if (event.ctrlKey || event.metaKey || !(arrow || levels)) return;
      event.preventDefault();
      if (levels) this.zoom(levels);
      else shift(marker, arrow.map((step) => step * (marker?.isChosen && marker.canMove ? (event.shiftKey ? 20 : 2) : -60)));
    });
    new ResizeObserver(() => this.#draw()).observe(frame);
  }

  /** @param {Marker[]} markers */
  mark(markers) {
    this.#markers = markers;
    this.#draw();
  }

  /** @param {Place} centre */
  look({ lat, lon }, level = this.level) {
    Object.assign(this, { centre: { lat: Math.min(85, Math.max(-85, lat)), lon }, level: Math.min(MAX_LEVEL, Math.max(1, level)) });
    this.#draw();
  }

  /**
   * @param {Place[]} places All of them come into view.
   * @param {number} mostLevel
   */
  fit(places, mostLevel) {
    if (places.length === 0) return;
    const ranges = [0, 1].map((axis) => places.map((place) => project(place)[axis])).map((all) => [Math.min(...all), Math.max(...all)]);
    const sidePx = Math.min(...ranges.map(([least, most], axis) => (0.85 * [this.frame.clientWidth, this.frame.clientHeight][axis]) / (most - least)));
    this.look(unproject(ranges.map(([least, most]) => (least + most) / 2)), Math.min(mostLevel, Math.floor(Math.log2(sidePx / TILE_PX))));
  }

  /**
   * @param {number} levels
   * @param {MouseEvent} [about] What is under it stays there.
   */
  zoom(levels, about) {
    const { x, y, width, height } = this.frame.getBoundingClientRect();
    const offsets = about ? [about.x - x - width / 2, about.y - y - height / 2] : [0, 0];
    const level = Math.min(MAX_LEVEL, Math.max(1, this.level + levels));
    this.look(this.#moved(this.centre, offsets.map((px) => px * (1 - 2 ** (this.level - level)))), level);
  }

  /**
   * @param {Place} place
   * @param {number[]} byPx
   */
  #moved(place, byPx) {
    return unproject(project(place).map((part, axis) => part + byPx[axis] / (TILE_PX * 2 ** this.level)));
  }

  /** @param {string} path */
  #tile(path) {
    if (!this.#tiles.has(path)) {
      this.#tiles.set(path, null);
      for (const old of [...this.#tiles.keys()].slice(0, -MAX_TILES)) this.#tiles.delete(old);
      const keep = (/** @type {ImageBitmap} */ picture) => this.#tiles.set(path, picture) && this.#draw();
      call('GET', `map/${path}`).then(createImageBitmap).then(keep, () => this.#tiles.delete(path));
    }
    return this.#tiles.get(path);
  }

  #draw() {
    const width = this.frame.clientWidth;
    const height = this.frame.clientHeight;
    const count = 2 ** this.level;
    const context = Object.assign(this.#canvas, { width, height }).getContext('2d');
    if (!context || width === 0) return;
    const sidePx = TILE_PX * count;
    const middle = project(this.centre);
    const [left, top] = [Math.round(middle[0] * sidePx - width / 2), Math.round(middle[1] * sidePx - height / 2)];
    for (let y = Math.max(0, Math.floor(top / TILE_PX)); y < count && y * TILE_PX < top + height; y++) {
      for (let x = Math.floor(left / TILE_PX); x * TILE_PX < left + width; x++) {
        const column = ((x % count) + count) % count;
        const own = this.#tile(`${this.level}/${column}/${y}`);
        // Until it has come, its quarter of the level above stands in.
        const [picture, sourcePx] = own ? [own, TILE_PX] : [this.#tiles.get(`${this.level - 1}/${column >> 1}/${y >> 1}`), TILE_PX / 2];
        const [fromX, fromY] = [column, y].map((number) => (own ? 0 : (number % 2) * sourcePx));
        if (picture) context.drawImage(picture, fromX, fromY, sourcePx, sourcePx, x * TILE_PX - left, y * TILE_PX - top, TILE_PX, TILE_PX);
      }
    }

    const unused = new Map(this.#pins);
    let room = MAX_MARKERS;
    this.#markers.forEach((marker, index) => {
      const [east, south] = project(marker).map((part, axis) => part - middle[axis]);
      const [x, y] = [width / 2 + (east - Math.round(east)) * sidePx, height / 2 + south * sidePx];
      if (!marker.isChosen && (x < 0 || x > width || y < 0 || y > height || room-- <= 0)) return;
      const pin = this.#pins.get(index) ?? this.frame.appendChild(make('button', { className: 'pin' }));
      this.#pins.set(index, pin);
      unused.delete(index);
      Object.assign(pin, { title: marker.name, ariaLabel: `Marker of ${marker.name}`, ariaPressed: String(marker.isChosen), tabIndex: marker.isChosen ? 0 : -1 });
      pin.style.translate = `${x}px ${y}px`;
    });
    for (const [index, pin] of unused) if (this.#pins.delete(index)) pin.remove();
  }
}
