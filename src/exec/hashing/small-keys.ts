import { scratch } from "../../columns/memory.ts";
import type { Vector } from "../../columns/vector.ts";
import { compileLoop, forEachRow, repeated } from "../codegen.ts";

const MOST_SLOTS = 1 << 16;
/** Integers from 0 up to this are their own codes. */
const SMALL_INTEGERS = 255;

interface Coded {
  readonly codes: Int32Array | Uint8Array;
  /** How many codes there are, besides the one for NULL. */
  readonly count: number;
  readonly nulls: Uint8Array | null;
}

function codesOf(vector: Vector): Coded | null {
  const { nulls } = vector;
  if (vector.encoding === "dictionary") return { codes: vector.codes, count: vector.dictionary.length, nulls };
  if (vector.encoding === "bool") return { codes: vector.values, count: 2, nulls };
  return vector.encoding === "int32" ? { codes: vector.values, count: SMALL_INTEGERS, nulls } : null;
}

/** Writes each row's slot and the id that is known for it, and gives one of the outcomes below. */
type LookUpLoop = (keys: readonly Coded[], known: Int32Array, slots: Int32Array, ids: Int32Array) => number;

const [ALL_KNOWN, SOME_NEW, OUT_OF_RANGE] = [0, 1, 2];

/** A row's slot has a digit for each key, in base `count + 1`. */
function compileLookUp(keys: readonly Coded[]): LookUpLoop {
  const each = (piece: (key: number) => string): string => repeated(keys.length, piece, "\n");
  const codeOf = (k: number): string => `const code${k} = codes${k}[i];
    outside |= ${keys[k].nulls ? `(nulls${k}[i] - 1) & ` : ""}(code${k} | (count${k} - 1 - code${k}));
    slot = (Math.imul(slot, count${k} + 1) + (${keys[k].nulls ? `nulls${k}[i] === 1 ? count${k} : ` : ""}code${k})) | 0;`;
  return compileLoop(`function (keys, known, slots, ids) {
    // ${keys.map(({ codes }) => codes.BYTES_PER_ELEMENT).join()}
    ${each((k) => `const { codes: codes${k}, count: count${k}, nulls: nulls${k} } = keys[${k}];`)}
    const { length } = ids;
    // Their sign bits are set by any code out of range, and by any slot that has no id.
    let outside = 0, missing = 0;
    ${forEachRow(`let slot = 0;
      ${each(codeOf)}
      if (outside < 0) return ${OUT_OF_RANGE};
      slots[i] = slot;
      missing |= ids[i] = known[slot];`)}
    return missing < 0 ? ${SOME_NEW} : ${ALL_KNOWN};
  }`);
}

const loopsByShape = new Map<string, LookUpLoop>();

/** Writing the source again for each batch would cost a fifth of what the loop does. */
function lookUpLoop(keys: readonly Coded[]): LookUpLoop {
  let shape = "";
  for (const { codes, nulls } of keys) shape += (nulls ? "?" : "") + codes.BYTES_PER_ELEMENT;
  const loop = loopsByShape.get(shape) ?? compileLookUp(keys);
  loopsByShape.set(shape, loop);
  return loop;
}

/**
 * Remembers group ids by the keys' own codes, where those are few: dictionary codes, booleans and small integers.
 * A batch whose keys have all been met then needs no hashing.
 */
export class SmallKeyCache {
  private known = new Int32Array(0);
  private dictionaries: unknown[] = [];
  private isUsable = true;

  /** `slowly` gives the ids of a batch that has keys not met before. */
  idsOf(keys: readonly Vector[], slowly: () => Int32Array): Int32Array {
    const coded = this.isUsable ? this.prepare(keys) : null;
    this.isUsable = coded !== null;
    if (!coded) return slowly();
    const [slots, cached] = [scratch(Int32Array, keys[0].length), scratch(Int32Array, keys[0].length)];
    const outcome = lookUpLoop(coded)(coded, this.known, slots, cached);
    if (outcome === ALL_KNOWN) return cached;
    const ids = slowly();
    if (outcome === OUT_OF_RANGE) this.isUsable = false;
    else for (let i = 0; i < ids.length; i++) this.known[slots[i]] = ids[i];
    return ids;
  }

  /** The keys' codes, with the cache made ready for them; or null if they are too many. */
  private prepare(keys: readonly Vector[]): Coded[] | null {
    const coded = keys.map(codesOf);
    if (!coded.every((key) => key !== null)) return null;
    const size = coded.reduce((product, { count }) => product * (count + 1), 1);
    if (size > MOST_SLOTS) return null;
    const dictionaries = keys.map((key) => (key.encoding === "dictionary" ? key.dictionary : key.encoding));
    if (dictionaries.some((dictionary, i) => dictionary !== this.dictionaries[i])) {
      // Dictionaries that change from batch to batch would make the cache cost more than it saves.
      if (this.dictionaries.length > 0 && size > keys[0].length) return null;
      this.dictionaries = dictionaries;
      this.known = new Int32Array(size).fill(-1);
    }
    return coded;
  }
}
