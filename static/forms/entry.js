// The record that is being entered in a form, and how it is kept in the phone's store: first as a draft, then as an item.

import { withRoom } from "../outbox/copies.js";
import * as db from "../outbox/db.js";
import * as drafts from "./drafts.js";
import * as outbox from "../outbox/outbox.js";
import * as photos from "./photos.js";
import { claim, newId } from "../common/platform.js";

const page = document.documentElement.dataset;
const blobOf = (photo) => new Blob([photo.bytes], { type: photo.type });

export class Entry {
  constructor(form) {
    this.form = form;
    this.url = form.getAttribute("action");
    // A form that the server sent back belongs to one record, and is never offered as the start of another.
    this.posted = "posted" in form.dataset;
    // A cached page has the id of the day it was cached, so a new form takes a new one.
    this.rename(this.posted ? form.elements.record_id.value : newId());
    this.key = this.posted ? this.id : `${page.user} ${this.url}${location.search}`;
    this.unstored = new Map();
    // The refused item that this form mends.
    this.mending = undefined;
  }

  rename(id) {
    this.id = this.form.elements.record_id.value = id;
  }

  addPhoto(photo) {
    this.unstored.set(photo.id, photo);
    photos.show(photo.id, blobOf(photo));
  }

  // Takes up an earlier draft, unless `begun()` says that something was typed meanwhile. Returns it, to be shown.
  async comeBack(begun) {
    claim(this.id);
    const draft = this.posted ? await db.get("drafts", this.id) : await drafts.unclaimed(this.key);
    const mending = await db.get("items", draft?.id ?? this.id);
    const stored = [];
    for (const sha256 of (draft ?? mending)?.photos ?? []) stored.push(await db.get("photos", sha256));
    if (!this.posted && begun()) return undefined;
    this.mending = mending;
    if (draft) {
      this.rename(draft.id);
      this.key = draft.key;
    }
    for (const photo of stored.filter(Boolean)) photos.show(photo.id, blobOf(photo));
    return this.posted ? undefined : draft;
  }

  // Runs `write` in one transaction with the photos that are not stored yet.
  async store(write) {
    const batch = [...this.unstored.values()].filter((photo) => photos.chosen.has(photo.id));
    const bytes = batch.reduce((sum, photo) => sum + photo.bytes.byteLength, 0);
    const work = (stores) => {
      for (const photo of batch) stores.photos.put(photo);
      write(stores);
    };
    await withRoom(() => db.transact("readwrite", work, { bytes }));
    for (const photo of batch) this.unstored.delete(photo.id);
  }

  keepDraft() {
    const { id, key, form } = this;
    const draft = { id, key, fields: drafts.fieldsOf(form), loose: drafts.unnamed(form), photos: [...photos.chosen.keys()] };
    return this.store((stores) => stores.drafts.put(draft));
  }

  // As the outbox holds it.
  item() {
    const { kind, zone, title } = this.form.dataset;
    const fields = drafts.fieldsOf(this.form);
    const place = this.form.elements.location?.value;
    const item = { id: this.id, url: this.url, kind, zone, fields, title: place ? `${title} · ${place}` : title };
    item.photos = [...photos.chosen.keys()];
    item.bytes = [...photos.chosen.values()].reduce((sum, blob) => sum + blob.size, 0);
    // What is mended keeps its time and its maker, whoever is signed in now.
    const made = this.mending ?? { madeAt: new Date().toISOString(), owner: page.user, ownerName: page.userName };
    for (const name of ["madeAt", "owner", "ownerName", "order", "imported", "again"]) item[name] = made[name];
    return item;
  }

  // The store may have been erased since a photo was put into it.
  async findErasedPhotos() {
    const stored = new Set(await db.transact("readonly", (stores) => stores.photos.getAllKeys()));
    for (const [id, blob] of photos.chosen) {
      if (stored.has(id) || this.unstored.has(id)) continue;
      this.unstored.set(id, { id, bytes: await blob.arrayBuffer(), type: blob.type });
    }
  }

  // Resolves only when the item is stored. Returns its page if the server has it already.
  async enqueue() {
    const item = this.item();
    await this.findErasedPhotos();
    const waiting = await outbox.waiting();
    const earlier = waiting.find(({ id }) => id === this.id) ?? (await db.get("copies", this.id))?.item;
    const replaces = earlier?.refused && this.mending;
    if (earlier && !replaces) {
      // Another tab has saved this form. If it is the same, that is this record; if not, both are kept.
      const content = ({ fields, photos: named }) => JSON.stringify([fields, named]);
      if (content(earlier) === content(item)) return earlier.page;
      await db.remove("drafts", this.id);
      await this.findErasedPhotos();
      this.rename(newId());
    }
    const order = item.order ?? (waiting.at(-1)?.order ?? 0) + 1;
    try {
      await this.store(({ drafts: kept, items }) => {
        kept.delete(this.id);
        items[replaces ? "put" : "add"]({ ...item, id: this.id, order });
      });
    } catch (error) {
      if (error.name !== "ConstraintError") throw error;
      return this.enqueue();
    }
    return undefined;
  }
}
