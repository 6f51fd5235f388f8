import { Interner, type InternerState } from "../../columns/interner.ts";
import { copyOf, dirtyScratch, scratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import { compileLoop, repeated } from "../codegen.ts";
import { createKeyEncoder, finding, interning, wordCount } from "./key-words.ts";

/** A key table as plain data, for other threads to search. */
export interface KeyTableState {
  readonly size: number;
  readonly slots: Int32Array;
  readonly interner: InternerState;
}

const MULTIPLIER = 0x9e3779b1 | 0;

/** Writes each row's id, adding the keys that are new if `size` is not -1. Gives the new size. */
type ProbeLoop = (
  slots: Int32Array,
  shift: number,
  size: number,
  ids: Int32Array,
  words: readonly Int32Array[],
) => number;

/** A slot is the id plus one (0 if it is free) and then the key's words, so that one cache line answers a probe. */
function probeLoop(width: number): ProbeLoop {
  const each = (piece: (word: number) => string, separator = " "): string => repeated(width, piece, separator);
  return compileLoop(`function probe(slots, shift, size, ids, words) {
    ${each((w) => `const words${w} = words[${w}];`)}
    const end = slots.length;
    for (let i = 0; i < ids.length; i++) {
      let hash = 0;
      ${each((w) => `const key${w} = words${w}[i]; hash = Math.imul(hash ^ (hash >>> 15) ^ key${w}, ${MULTIPLIER});`)}
      let slot = (hash >>> shift) * ${width + 1};
      let id = slots[slot];
      while (id !== 0 && (${each((w) => `slots[slot + ${w + 1}] !== key${w}`, " || ")})) {
        slot += ${width + 1};
        if (slot === end) slot = 0;
        id = slots[slot];
      }
      if (id === 0 && size >= 0) {
        slots[slot] = id = ++size;
        ${each((w) => `slots[slot + ${w + 1}] = key${w};`)}
      }
      ids[i] = id - 1;
    }
    return size;
  }`);
}

/** Numbers distinct keys 0, 1, 2, … in order of first appearance. NULLs count as equal, and so do NaNs. */
export class KeyTable {
  size: number;
  private slots: Int32Array;
  private readonly width: number;
  private readonly interner: Interner;
  private readonly isFrozen: boolean;
  private readonly encoders: ((vector: Vector) => Int32Array[])[];
  private readonly probe: ProbeLoop;

  /** There must be at least one key. A table made from a state only finds keys, and adds none. */
  constructor(types: readonly DataType[], state?: KeyTableState) {
    const interner = new Interner(state?.interner);
    this.width = types.reduce((sum, type) => sum + wordCount(type), 0);
    this.size = state?.size ?? 0;
    this.slots = state?.slots ?? new Int32Array(2 * (this.width + 1));
    this.interner = interner;
    this.isFrozen = state !== undefined;
    this.encoders = types.map(() => createKeyEncoder((state ? finding : interning)(interner)));
    this.probe = probeLoop(this.width);
  }

  /** Each row's id, in scratch memory; -1 for a key that a frozen table lacks. */
  idsOf(keys: readonly Vector[]): Int32Array {
    const ids = dirtyScratch(Int32Array, keys[0].length);
    const words = keys.flatMap((vector, i) => this.encoders[i](vector));
    if (this.isFrozen) this.probe(this.slots, this.shift, -1, ids, words);
    else {
      this.reserve(this.size + ids.length);
      this.size = this.probe(this.slots, this.shift, this.size, ids, words);
    }
    return ids;
  }

  toState(): KeyTableState {
    return { size: this.size, slots: copyOf(this.slots), interner: this.interner.toState() };
  }

  private get capacity(): number {
    return this.slots.length / (this.width + 1);
  }

  /** A multiplicative hash is good in its upper bits. */
  private get shift(): number {
    return Math.clz32(this.capacity) + 1;
  }

  /** Makes room for so many keys in all. */
  reserve(keys: number): this {
    let { capacity } = this;
    if (2 * keys <= capacity) return this;
    while (2 * keys > capacity) capacity *= 2;
    const old = this.slots;
    this.slots = new Int32Array(capacity * (this.width + 1));
    if (this.size > 0) rehash(old, this.slots, this.width + 1, this.shift);
    return this;
  }
}

function rehash(old: Int32Array, slots: Int32Array, stride: number, shift: number): void {
  for (let from = 0; from < old.length; from += stride) {
    if (old[from] === 0) continue;
    let hash = 0;
    for (let w = 1; w < stride; w++) hash = Math.imul(hash ^ (hash >>> 15) ^ old[from + w], MULTIPLIER);
    let slot = (hash >>> shift) * stride;
    while (slots[slot] !== 0) slot = slot + stride === slots.length ? 0 : slot + stride;
    for (let w = 0; w < stride; w++) slots[slot + w] = old[from + w];
  }
}

/** The rows whose ids are new, given the table's size before it numbered them. */
export function firstAppearances(ids: Int32Array, sizeBefore: number, sizeAfter: number): Int32Array {
  const rows = scratch(Int32Array, sizeAfter - sizeBefore);
  for (let i = 0, found = 0; found < rows.length; i++) {
    rows[found] = i;
    found += Number(ids[i] === sizeBefore + found);
  }
  return rows;
}
