import { checkOffsetRange, copyBytes } from "./gather.ts";
import { copyOf, grown } from "./memory.ts";
import { type BytesVector, bytesVector } from "./vector.ts";

/** Model files hold interners, so a change here needs a new format version. */
export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    hash = Math.imul(hash ^ word, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** An interner's contents as plain data, for other threads to search. */
export interface InternerState {
  size: number;
  slots: Int32Array;
  offsets: Int32Array;
  bytes: Uint8Array;
}

/** Numbers distinct byte strings 0, 1, 2, … in order of first appearance, without making a JavaScript string. */
export class Interner {
  size: number;
  /** Open addressing over pairs of (hash, id + 1); 0 marks a free slot. */
  private slots: Int32Array;
  private offsets: Int32Array;
  private bytes: Uint8Array;

  constructor(state?: InternerState) {
    this.size = state?.size ?? 0;
    this.slots = state?.slots ?? new Int32Array(16);
    this.offsets = state?.offsets ?? new Int32Array(16);
    this.bytes = state?.bytes ?? new Uint8Array(64);
  }

  /** The id of `source[start .. end)`, which is added if it is new. */
  intern(source: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(source, start, end);
    const slot = this.slotOf(hash, source, start, end);
    const id = this.slots[slot + 1] - 1;
    return id >= 0 ? id : this.add(slot, hash, source, start, end);
  }

  /** The id of `source[start .. end)`, or -1. */
  find(source: Uint8Array, start: number, end: number): number {
    return this.slots[this.slotOf(hashBytes(source, start, end), source, start, end) + 1] - 1;
  }

  /** A copy of the entries, in order of id. */
  toVector(encoding: BytesVector["encoding"] = "utf8"): BytesVector {
    const offsets = copyOf(this.offsets.subarray(0, this.size + 1));
    return bytesVector(encoding, offsets, copyOf(this.bytes.subarray(0, offsets[this.size])));
  }

  toState(): InternerState {
    const { offsets, bytes } = this.toVector();
    return { size: this.size, slots: copyOf(this.slots), offsets, bytes };
  }

  private slotOf(hash: number, source: Uint8Array, start: number, end: number): number {
    const { slots, offsets, bytes } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (id < 0) return slot;
      if (slots[slot] !== hash || offsets[id + 1] - offsets[id] !== end - start) continue;
      let at = start;
      for (let stored = offsets[id]; at < end && source[at] === bytes[stored]; stored++) at++;
      if (at === end) return slot;
    }
  }

  private add(slot: number, hash: number, source: Uint8Array, start: number, end: number): number {
    const id = this.size++;
    const at = this.offsets[id];
    checkOffsetRange(at + end - start);
    this.offsets = grown(this.offsets, id + 2);
    this.bytes = grown(this.bytes, at + end - start);
    this.offsets[id + 1] = at + end - start;
    copyBytes(source, start, end, this.bytes, at);
    this.slots[slot] = hash;
    this.slots[slot + 1] = id + 1;
    if (4 * this.size > this.slots.length) this.rehash();
    return id;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
