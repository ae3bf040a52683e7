// Small charts. Each is stretched to its box, so its words stand beside it and not in it.

import { find, set, shape } from './dom.js';

/**
 * The least of 1, 2, 5, 10, 20 and so on that holds a value.
 * @param {number} value
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/**
 * @param {string} id
 * @param {number} width
 * @param {number} top
 * @param {SVGElement[]} marks With y from 0 down to −top.
 */
function plot(id, width, top, marks) {
  const svg = find(id, SVGSVGElement);
  set(svg, { viewBox: `0 ${-top} ${width} ${top}`, preserveAspectRatio: 'none' });
  svg.replaceChildren(...marks);
}

/**
 * Lines that end at the right edge, with a dashed one at `limit`.
 * @param {string} id
 * @param {Record<string, number[]>} series By class.
 * @param {{width: number, top: number, limit: number}} scale
 */
export function lines(id, series, { width, top, limit }) {
  const line = (/** @type {[string, number[]]} */ [name, values]) =>
    shape('path', { class: name, d: values.map((value, index) => `${index ? 'L' : 'M'}${width - values.length + index + 1} ${-value}`).join('') });
  plot(id, width, top, [shape('path', { class: 'limit', d: `M0 ${-limit}H${width}` }), ...Object.entries(series).map(line)]);
}

/**
 * @param {string} id
 * @param {{label: string, value: number}[]} items
 * @param {number} top
 */
export function bars(id, items, top) {
  plot(id, items.length, top, items.map(({ label, value }, index) => {
    const bar = shape('rect', { x: index + 0.15, width: 0.7, y: -value, height: value });
    bar.appendChild(shape('title', {})).textContent = `${label}: ${value}`;
    return bar;
  }));
}

/**
 * @param {string} id
 * @param {boolean[][]} rows
 */
export function qrCode(id, rows) {
  const svg = find(id, SVGSVGElement);
  set(svg, { viewBox: `-4 -4 ${rows.length + 8} ${rows.length + 8}` });
  svg.replaceChildren(shape('path', { d: rows.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join('') }));
}
