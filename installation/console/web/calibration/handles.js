// What can be moved in a projector's picture, and what moving it does to the corrections.

/** @import { Adjustment, Point, Projector } from './connection.js' */
/** @typedef {'corners' | 'grid' | 'masks'} Tool */
/**
 * @typedef {object} Handle
 * @property {string} name
 * @property {Point} at
 * @property {(hand: Adjustment) => Point} value The pair of numbers in the hand that moves with it.
 * @property {[number, number]} [inMask] Which mask, and which of its points.
 */

const CORNERS = ['Top left', 'Top right', 'Bottom right', 'Bottom left'];

/**
 * @param {Projector} projector
 * @param {Tool} tool
 * @returns {Handle[]}
 */
export function handlesOf({ hand, lattice }, tool) {
  if (tool === 'masks') {
    return hand.masks.flatMap((points, mask) =>
      points.map((at, point) => ({
        name: `Mask ${mask + 1}, point ${point + 1}`,
        at,
        value: (own) => own.masks[mask][point],
        inMask: [mask, point],
      })),
    );
  }
  /** @type {(across: number, down: number) => Point} */
  const at = (across, down) => {
    const [columns, rows] = lattice.size;
    return lattice.points[Math.round(down * (rows - 1)) * columns + Math.round(across * (columns - 1))];
  };
  if (tool === 'corners') {
    return CORNERS.map((name, index) => ({
      name,
      at: at(Number(name.endsWith('right')), Number(name.startsWith('Bottom'))),
      value: (own) => own.corners[index],
    }));
  }
  const [columns, rows] = hand.grid;
  return hand.offsets.map((_, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    return {
      name: `Column ${column + 1}, row ${row + 1}`,
      at: at(column / (columns - 1), row / (rows - 1)),
      value: (own) => own.offsets[index],
    };
  });
}

/**
 * The lines of the hand's grid, as they are bent.
 * @param {Projector} projector
 * @returns {Point[][]}
 */
export function linesOf({ hand, lattice: { size: [columns, rows], points } }) {
  /** @type {(count: number, fine: number) => number[]} */
  const stops = (count, fine) => Array.from({ length: count }, (_, index) => (index * (fine - 1)) / (count - 1));
  return [
    ...stops(hand.grid[1], rows).map((row) => points.slice(row * columns, (row + 1) * columns)),
    ...stops(hand.grid[0], columns).map((column) => points.filter((_, index) => index % columns === column)),
  ];
}
