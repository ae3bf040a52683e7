// Making and finding elements. Text always goes in as text.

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
 * @param {'g' | 'rect' | 'path' | 'circle'} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @returns {SVGGraphicsElement}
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
    const button = row.children[index] ?? row.appendChild(make('button', {}));
    Object.assign(button, { onclick: act, disabled: !!isDisabled, ariaPressed: isPressed?.toString() ?? null });
    if (button.textContent !== label) button.textContent = label;
  });
}
