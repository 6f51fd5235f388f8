import { concat, flattenText, retain } from "../../columns/concat.ts";
import { gather, gatherInt32 } from "../../columns/gather.ts";
import { Interner } from "../../columns/interner.ts";
import { allocateLocal, scratch, withScratch } from "../../columns/memory.ts";
import { type DataType, INT, layoutOf } from "../../columns/types.ts";
import {
  type BytesVector,
  dictionaryVector,
  type Int32Vector,
  int32Vector,
  isNumberVector,
  type NumberVector,
  type TextVector,
  type Vector,
} from "../../columns/vector.ts";
import { DirectTable } from "./direct-table.ts";
import { firstAppearances, KeyTable } from "./key-table.ts";

/** A dictionary is translated as a whole once it has had a row for every so many of its entries. */
const ENTRIES_PER_ROW = 4;

/** Stands a number in for each text, whatever dictionary it comes in. */
class TextCodes {
  private readonly interner = new Interner();
  /** The rows met so far, and then the entries' numbers, which are null if they are the entries' own. */
  private readonly translations = new WeakMap<BytesVector, number | Int32Array | null>();

  encode(vector: TextVector): Int32Vector {
    if (vector.encoding !== "dictionary") return int32Vector(this.interner.internAll(vector, scratch), vector.nulls);
    const { dictionary, codes, nulls } = vector;
    let known = this.translations.get(dictionary);
    if (known === undefined || typeof known === "number") {
      known = (known ?? 0) + codes.length;
      if (known * ENTRIES_PER_ROW >= dictionary.length) {
        const numbers = this.interner.internAll(dictionary, allocateLocal);
        known = numbers.every((number, entry) => number === entry) ? null : numbers;
      }
      this.translations.set(dictionary, known);
    }
    if (typeof known === "number") return this.encode(flattenText(vector));
    return int32Vector(known ? gatherInt32(known, codes) : codes, nulls);
  }

  decode({ values, nulls }: Int32Vector): Vector {
    const texts = dictionaryVector(values, this.interner.toVector(), nulls);
    return 2 * texts.dictionary.length > texts.length ? withScratch(() => concat([flattenText(texts)])) : texts;
  }
}

const MOST_DIRECT_KEYS = 8;
const [FEWEST_SLOTS, MOST_SLOTS] = [1 << 10, 1 << 22];

export interface GroupSizes {
  /** The most slots that a table indexed by the keys themselves is worth. */
  readonly slots: number;
  /** How many groups to make room for at once, if the keys are hashed. */
  readonly groups: number;
}

/** Numbers the groups in order of first appearance, and keeps their keys. It hashes only the keys that it has to. */
export class GroupTable {
  size = 0;
  private readonly types: readonly DataType[];
  private readonly sizes: GroupSizes;
  private readonly texts: readonly (TextCodes | null)[];
  /** The keys of the groups that each batch added, with numbers for texts. */
  private readonly added: Vector[][] = [];
  private table: DirectTable | KeyTable | null = null;

  /** There must be at least one key. */
  constructor(types: readonly DataType[], sizes: GroupSizes) {
    this.texts = types.map((type) => (layoutOf(type) === "utf8" ? new TextCodes() : null));
    this.types = types.map((type, k) => (this.texts[k] ? INT : type));
    this.sizes = sizes;
  }

  /** Each row's id, in scratch memory. */
  idsOf(given: readonly Vector[]): Int32Array {
    const keys = given.map((key, k) => this.texts[k]?.encode(key as TextVector) ?? key);
    const ids = this.tryTable(keys) ?? this.changeTableFor(keys);
    const { size } = this.table as DirectTable | KeyTable;
    if (size > this.size) {
      const rows = firstAppearances(ids, this.size, size);
      this.added.push(keys.map((key) => retain(gather(key, rows))));
      this.size = size;
    }
    return ids;
  }

  /** Each group's keys. There must be a group. */
  keys(): Vector[] {
    return this.texts.map((texts, k) => {
      const column = withScratch(() => concat(this.added.map((keys) => keys[k])));
      return texts?.decode(column as Int32Vector) ?? column;
    });
  }

  private tryTable(keys: readonly Vector[]): Int32Array | null {
    const { table } = this;
    if (table instanceof KeyTable) return table.idsOf(keys);
    return table && keys.every(isNumberVector) ? table.idsOf(keys) : null;
  }

  /** The groups so far go into the new table in their order, and so keep their ids. */
  private changeTableFor(keys: readonly Vector[]): Int32Array {
    const mostSlots = Math.min(Math.max(this.sizes.slots, FEWEST_SLOTS), MOST_SLOTS);
    const mayIndex = keys.length <= MOST_DIRECT_KEYS && keys.every(isNumberVector);
    const direct =
      mayIndex && DirectTable.covering(keys as NumberVector[], this.table as DirectTable | null, mostSlots);
    this.table = direct || new KeyTable(this.types).reserve(this.sizes.groups);
    for (const earlier of this.added) withScratch(() => this.tryTable(earlier));
    return this.tryTable(keys) as Int32Array;
  }
}
