// The fields of one hotspot, and its photo.

import { call, complain, order } from '../api.js';
import { find, say, showPicture } from '../dom.js';

/** @typedef {{line: number, name: string, lat: number, lon: number, kind: string, source: string, caption: string, credit: string}} Hotspot */

/** @typedef {{name: string, title: string, fields: {name: string, type: string}[]}} Kind */

const FIELDS = /** @type {const} */ (['name', 'lat', 'lon', 'kind', 'source', 'caption', 'credit']);

export class Form {
  #form = find('hotspot', HTMLFormElement);
  #preview = find('preview', HTMLImageElement);
  /** @type {Record<string, string>} What each field held when it was opened. */
  #opened = {};
  #list = 0;
  /** @type {Kind[]} The first is the kind of a new hotspot. */
  #kinds = [];

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.#form.addEventListener('input', () => this.#changed());
    this.#field('source').addEventListener('change', () => this.#showPhoto());
    const file = find('photo', HTMLInputElement);
    file.addEventListener('change', () => file.files?.[0] && this.#upload(file.files[0]).finally(() => (file.value = '')));
  }

  /** @param {string} name */
  #field(name) {
    return /** @type {HTMLInputElement} */ (this.#form.elements.namedItem(name));
  }

  /** Asks the show which kinds of hotspot it has, unless they are known. */
  async loadKinds() {
    if (this.#kinds.length > 0) return;
    this.#kinds = (await call('GET', 'kinds')).kinds;
    this.#field('kind').replaceChildren(...this.#kinds.map(({ name, title }) => new Option(title, name)));
  }

  /** Whether the chosen kind's `source` is an address, which may hold a password, and not a file. */
  get #hasAddress() {
    const kind = this.#kinds.find(({ name }) => name === this.#field('kind').value);
    return kind?.fields.some(({ name, type }) => name === 'source' && type === 'secret') ?? false;
  }

  /** The place in the fields, which is not a number while they hold something else. */
  get place() {
    const [lat, lon] = ['lat', 'lon'].map((name) => Number(this.#field(name).value.replace(',', '.').replace('−', '-') || NaN));
    return { lat, lon };
  }

  set place({ lat, lon }) {
    [this.#field('lat').value, this.#field('lon').value] = [lat, lon].map((degrees) => String(Number(degrees.toFixed(6))));
    this.#changed();
  }

  /** @returns {Record<string, string | number>} The fields that differ from what was opened. */
  get changes() {
    const changed = FIELDS.filter((name) => this.#field(name).value !== this.#opened[name]);
    const texts = Object.fromEntries(changed.map((name) => [name, this.#field(name).value]));
    return 'lat' in texts || 'lon' in texts ? { ...texts, ...this.place } : texts;
  }

  /**
   * @param {number} list
   * @param {Partial<Hotspot>} hotspot
   */
  open(list, hotspot) {
    hotspot = { kind: this.#kinds[0].name, ...hotspot };
    for (const name of FIELDS) this.#opened[name] = this.#field(name).value = String(hotspot[name] ?? '');
    this.#list = list;
    this.#showPhoto();
    this.#changed();
  }

  #changed() {
    const hasAddress = this.#hasAddress;
    say('source-label', hasAddress ? 'Address' : 'Picture');
    this.#field('source').placeholder = hasAddress ? 'Never shown. Type to replace it' : 'A file beside the list';
    find('upload', HTMLElement).hidden = hasAddress;
    this.onChange();
  }

  #showPhoto() {
    const name = this.#field('source').value;
    this.#preview.hidden = true;
    if (!name || this.#hasAddress) return;
    const show = (/** @type {Blob} */ picture) => name === this.#field('source').value && showPicture(this.#preview, picture);
    call('GET', `lists/${this.#list}/photos?${new URLSearchParams({ name })}`).then(show, complain);
  }

  /**
   * A new hotspot takes what the photo knows of itself.
   * @param {File} file
   */
  async #upload(file) {
    say('uploading', `Sending ${file.name}…`);
    const photo = await order('POST', `lists/${this.#list}/photos?${new URLSearchParams({ name: file.name })}`, file);
    say('uploading', '');
    if (!photo) return;
    this.#field('source').value = photo.source;
    this.#field('name').value ||= file.name.replace(/\.\w+$/, '').replaceAll('_', ' ');
    if (!this.#opened.lat && photo.panorama) this.#field('kind').value = 'panorama';
    if (!this.#opened.lat && photo.lat !== null) this.place = photo;
    this.#showPhoto();
    this.#changed();
  }
}
