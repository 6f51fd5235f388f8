import { gatherInt32 } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import type { Vector } from "../../columns/vector.ts";

const MOST_SLOTS = 1 << 16;
/** Integers from 0 up to this are their own codes. */
const SMALL_INTEGERS = 255;

/** The codes of a key, and how many there are besides the one for NULL; or null if it has none. */
function codesOf(vector: Vector): { codes: Int32Array | Uint8Array; count: number } | null {
  if (vector.encoding === "dictionary") return { codes: vector.codes, count: vector.dictionary.length };
  if (vector.encoding === "bool") return { codes: vector.values, count: 2 };
  return vector.encoding === "int32" ? { codes: vector.values, count: SMALL_INTEGERS } : null;
}

/** Appends a digit in base `count + 1` to each slot. Gives false if a code is out of range. */
function appendDigit(
  slots: Int32Array,
  codes: Int32Array | Uint8Array,
  count: number,
  nulls: Uint8Array | null,
): boolean {
  const { length } = slots;
  const base = count + 1;
  // The sign bit is set by any code below 0 or from `count` on.
  let outside = 0;
  for (let i = 0; i < length; i++) {
    const code = codes[i];
    if (nulls !== null && nulls[i] === 1) slots[i] = slots[i] * base + count;
    else {
      slots[i] = (Math.imul(slots[i], base) + code) | 0;
      outside |= code | (count - 1 - code);
    }
  }
  return outside >= 0;
}

/**
 * Remembers group ids by the keys' own codes, where those are few: dictionary codes, booleans and small integers.
 * A batch whose keys have all been met then needs no hashing.
 */
export class SmallKeyCache {
  private ids = new Int32Array(0);
  private dictionaries: unknown[] = [];
  private isUsable = true;

  /** `slowly` gives the ids of a batch that has keys not met before. */
  idsOf(keys: readonly Vector[], slowly: () => Int32Array): Int32Array {
    const slots = this.isUsable ? this.slotsOf(keys) : null;
    this.isUsable = slots !== null;
    if (!slots) return slowly();
    const known = gatherInt32(this.ids, slots);
    if (!known.includes(-1)) return known;
    const ids = slowly();
    for (let i = 0; i < ids.length; i++) this.ids[slots[i]] = ids[i];
    return ids;
  }

  private slotsOf(keys: readonly Vector[]): Int32Array | null {
    const slots = scratch(Int32Array, keys[0].length);
    let size = 1;
    for (const key of keys) {
      const coded = codesOf(key);
      size *= (coded?.count ?? Infinity) + 1;
      if (!coded || size > MOST_SLOTS || !appendDigit(slots, coded.codes, coded.count, key.nulls)) return null;
    }
    const dictionaries = keys.map((key) => (key.encoding === "dictionary" ? key.dictionary : key.encoding));
    if (dictionaries.some((dictionary, i) => dictionary !== this.dictionaries[i])) {
      // Dictionaries that change from batch to batch would make the cache cost more than it saves.
      if (this.dictionaries.length > 0 && size > slots.length) return null;
      this.dictionaries = dictionaries;
      this.ids = new Int32Array(size).fill(-1);
    }
    return slots;
  }
}
