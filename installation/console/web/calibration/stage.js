// A projector's picture, with handles to drag.

import { ARROWS, set, shape } from '../dom.js';
import { linesOf } from './handles.js';

/** @import { Point, Projector } from './connection.js' */
/** @import { Handle } from './handles.js' */

/** Round the picture, as a part of its width. */
const MARGIN = 0.06;

export class Stage {
  #backdrop = shape('g', {});
  #handles = shape('g', {});
  /** @type {{pointer: number, last: DOMPoint} | null} */
  #drag = null;

  /**
   * @param {SVGSVGElement} svg
   * @param {object} on
   * @param {(index: number) => void} on.select
   * @param {(by: Point) => void} on.drag In the projector's pixels.
   * @param {(direction: Point, event: KeyboardEvent) => void} on.nudge
   */
  constructor(svg, on) {
    this.svg = svg;
    svg.append(this.#backdrop, this.#handles);
    /** @type {(event: Event) => number} */
    const indexOf = ({ target }) => [...this.#handles.children].findIndex((handle) => target instanceof Node && handle.contains(target));
    /** @type {(event: PointerEvent) => DOMPoint} */
    const pixelAt = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());

    this.#handles.addEventListener('focusin', (event) => on.select(indexOf(event)));
    this.#handles.addEventListener('pointerdown', (event) => {
      on.select(indexOf(event));
      this.#drag = { pointer: event.pointerId, last: pixelAt(event) };
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener('pointermove', (event) => {
      if (this.#drag?.pointer !== event.pointerId) return;
      const [from, to] = [this.#drag.last, pixelAt(event)];
      this.#drag.last = to;
      on.drag([to.x - from.x, to.y - from.y]);
    });
    svg.addEventListener('lostpointercapture', () => (this.#drag = null));
    this.#handles.addEventListener('keydown', (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      on.nudge(ARROWS[event.key], event);
    });
  }

  /**
   * @param {Projector} projector
   * @param {Handle[]} handles
   * @param {number} selected
   */
  draw(projector, handles, selected) {
    const [width, height] = projector.pixels;
    const margin = MARGIN * width;
    set(this.svg, { viewBox: [-margin, -margin, width + 2 * margin, height + 2 * margin].join(' ') });
    /** @type {(points: Point[]) => string} */
    const path = (points) => `M${points.map(([x, y]) => `${x * width} ${y * height}`).join('L')}`;
    this.#backdrop.replaceChildren(
      shape('rect', { class: 'picture', width, height }),
      shape('path', { class: 'line', d: linesOf(projector).map(path).join('') }),
      ...projector.hand.masks.map((mask) => shape('path', { class: 'mask', d: `${path(mask)}Z` })),
    );

    const onScreen = 1 / (this.svg.getScreenCTM()?.a || 1);
    const reach = Math.min(24 * onScreen, width / (projector.hand.grid[0] - 1) / 2, height / (projector.hand.grid[1] - 1) / 2);
    while (this.#handles.children.length > handles.length) this.#handles.lastElementChild?.remove();
    handles.forEach(({ name, at: [x, y] }, index) => {
      const handle = this.#handles.children[index] ?? this.#handles.appendChild(newHandle());
      set(handle, { transform: `translate(${x * width} ${y * height})`, 'aria-label': name, 'aria-pressed': index === selected });
      set(handle.children[0], { r: reach });
      set(handle.children[1], { r: Math.min(8 * onScreen, reach / 2) });
    });
  }
}

/** @returns {SVGElement} */
function newHandle() {
  const handle = shape('g', { class: 'handle', role: 'button', tabindex: 0 });
  handle.append(shape('circle', { class: 'reach' }), shape('circle', { class: 'dot' }));
  return handle;
}
