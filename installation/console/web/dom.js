// Making and finding elements. Text always goes in as text.

/** @type {Record<string, [number, number]>} Where each key points: right, and down. */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Record<string, string | number | boolean>} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

/**
 * @param {'g' | 'rect' | 'path' | 'circle' | 'title'} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @returns {SVGElement}
 */
export function shape(tag, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  set(element, attributes);
  return element;
}

/** @typedef {{label: string, act: () => void, isPressed?: boolean, isDisabled?: boolean}} Choice */

/**
 * Fills a row with buttons. Those that are there are used again, and so keep the keyboard's focus.
 * @param {string} id
 * @param {Choice[]} choices
 */
export function buttons(id, choices) {
  const row = find(id, HTMLElement);
  while (row.children.length > choices.length) row.lastElementChild?.remove();
  choices.forEach(({ label, act, isPressed, isDisabled }, index) => {
    const button = row.children[index] ?? row.appendChild(make('button', { type: 'button' }));
    Object.assign(button, { onclick: act, disabled: !!isDisabled, ariaPressed: isPressed?.toString() ?? null });
    if (button.textContent !== label) button.textContent = label;
  });
}

/**
 * Sets an element's text, unless it has it already: a screen reader would read it out again.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  const element = find(id, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives an element a child for each item, unless it shows these items already.
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {(item: T) => Node} draw
 */
export function fill(id, items, draw) {
  const element = find(id, HTMLElement);
  const shown = JSON.stringify(items);
  if (filled.get(id) === shown) return;
  filled.set(id, shown);
  element.replaceChildren(...items.map(draw));
}

/** @type {Map<string, string>} */
const filled = new Map();

/**
 * Does some work whenever a page is opened, and again and again while it can be seen. A failure is
 * left to the next time: the page's head says when the show does not answer.
 * @param {string} page
 * @param {number} pauseMs
 * @param {() => unknown} work
 */
export function whileShown(page, pauseMs, work) {
  let timer = 0;
  let isBusy = false;
  const go = async () => {
    if (isBusy) return;
    clearTimeout(timer);
    isBusy = true;
    if (!document.hidden && !find(page, HTMLElement).hidden) await Promise.allSettled([work()]);
    isBusy = false;
    timer = setTimeout(go, pauseMs);
  };
  addEventListener('turned', go);
}

/**
 * @param {HTMLImageElement} image
 * @param {Blob} picture
 */
export function showPicture(image, picture) {
  const address = URL.createObjectURL(picture);
  image.onload = () => {
    if (image.dataset.shown) URL.revokeObjectURL(image.dataset.shown);
    image.dataset.shown = address;
  };
  Object.assign(image, { src: address, hidden: false });
}

/** @param {number} seconds Since 1970. */
export function moment(seconds) {
  return new Date(1000 * seconds).toLocaleString(undefined, { weekday: 'short', day: 'numeric', month: 'short', hour: 'numeric', minute: '2-digit' });
}
