// Visits a day, and favourite places.

import { call } from './api.js';
import { bars, roundUp } from './charts.js';
import { fill, make, say, whileShown } from './dom.js';

/** @typedef {{today: string, days: {date: string, visits: number}[], places: {name: string, times: number}[]}} Visits */

const REFRESH_MS = 5000;
const PLOTTED_DAYS = 30;
const DAY_MS = 24 * 3600 * 1000;

whileShown('visits', REFRESH_MS, async () => {
  const /** @type {Visits} */ { today, days, places } = await call('GET', 'visits');
  const recent = Array.from({ length: PLOTTED_DAYS }, (_, index) => {
    const label = new Date(Date.parse(today) - (PLOTTED_DAYS - 1 - index) * DAY_MS).toISOString().slice(0, 10);
    return { label, value: days.find(({ date }) => date === label)?.visits ?? 0 };
  });
  const values = recent.map(({ value }) => value);
  const total = (/** @type {number[]} */ all) => all.reduce((sum, one) => sum + one, 0).toLocaleString();
  const top = roundUp(Math.max(...values));
  bars('visit-days', recent, top);
  say('visit-top', String(top));
  say('visit-sums', `${total(values.slice(-1))} today, ${total(values)} in the last ${PLOTTED_DAYS} days, ${total(days.map(({ visits }) => visits))} in all.`);
  fill('favourites', places, ({ name, times }) => make('li', {}, make('span', {}, name), make('progress', { max: places[0].times, value: times, ariaHidden: 'true' }), make('output', {}, times.toLocaleString())));
});
