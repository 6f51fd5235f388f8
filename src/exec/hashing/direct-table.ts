import { dirtyScratch } from "../../columns/memory.ts";
import type { NumberVector } from "../../columns/vector.ts";
import { compileLoop, forEachRow, repeated } from "../codegen.ts";
import { offsetSource, type Range, rangeOf, shapeOf } from "./whole-numbers.ts";

/** Writes each row's id, and gives the new size; or -1 at a key that is out of range. */
type Loop = (
  vectors: readonly NumberVector[],
  ranges: readonly Range[],
  slots: Int32Array,
  size: number,
  ids: Int32Array,
) => number;

/** A row's slot has a digit for each key: its offset in the key's range, or one more than those for NULL. */
function compileDirect(vectors: readonly NumberVector[]): Loop {
  const sources = vectors.map((vector, k) => offsetSource(vector, String(k)));
  const each = (piece: (key: number) => string): string => repeated(vectors.length, piece, "\n");
  const addDigit = (k: number): string => `${sources[k].statements}
    slot = Math.imul(slot, span${k} + 1);
    ${vectors[k].nulls ? `if (nulls${k}[i] === 1) slot = (slot + span${k}) | 0; else` : ""}
    if (${sources[k].isWhole} && offset${k} >>> 0 < span${k}) slot = (slot + offset${k}) | 0;
    else return -1;`;
  return compileLoop(`function numberKeys(vectors, ranges, slots, size, ids) {
    ${each((k) => `const vector${k} = vectors[${k}], range${k} = ranges[${k}]; ${sources[k].declarations}`)}
    const { length } = ids;
    ${forEachRow(`let slot = 0;
      ${each(addDigit)}
      let id = slots[slot];
      if (id === 0) slots[slot] = id = ++size;
      ids[i] = id - 1;`)}
    return size;
  }`);
}

/** Writing the source again for each batch would cost a fifth of what the loop does. */
const loops = new Map<string, Loop>();

const slotsFor = (ranges: readonly Range[]): number => ranges.reduce((product, { span }) => product * (span + 1), 1);

/** A range over both, which grows by `slack` times its span on a side where it must grow. */
function covering(old: Range | undefined, wanted: Range, slack: number): Range {
  if (!old?.span || !wanted.span) return old?.span ? old : wanted;
  const [oldEnd, wantedEnd] = [old.low + old.span, wanted.low + wanted.span];
  const extra = Math.ceil(slack * old.span);
  const low = wanted.low < old.low ? Math.min(wanted.low, old.low - extra) : old.low;
  return { low, span: (wantedEnd > oldEnd ? Math.max(wantedEnd, oldEnd + extra) : oldEnd) - low };
}

/** Numbers keys as a `KeyTable` does, but by indexing with them, for as long as they are whole numbers in small ranges. */
export class DirectTable {
  size = 0;
  private readonly ranges: readonly Range[];
  /** A key's id plus one. */
  private readonly slots: Int32Array;

  private constructor(ranges: readonly Range[]) {
    this.ranges = ranges;
    this.slots = new Int32Array(slotsFor(ranges));
  }

  /** An empty table for these keys and those that `old` had room for; or null if that would take too many slots. */
  static covering(keys: readonly NumberVector[], old: DirectTable | null, mostSlots: number): DirectTable | null {
    const wanted = keys.map((key) => rangeOf([key]));
    if (!wanted.every((range) => range !== null)) return null;
    const choices = [1, 1 / 8].map((slack) => wanted.map((range, k) => covering(old?.ranges[k], range, slack)));
    const ranges = choices.find((choice) => slotsFor(choice) <= mostSlots);
    return ranges ? new DirectTable(ranges) : null;
  }

  /** Null if some key is out of range, after which the table is of no more use. */
  idsOf(keys: readonly NumberVector[]): Int32Array | null {
    const shape = keys.map(shapeOf).join();
    if (!loops.has(shape)) loops.set(shape, compileDirect(keys));
    const ids = dirtyScratch(Int32Array, keys[0].length);
    this.size = (loops.get(shape) as Loop)(keys, this.ranges, this.slots, this.size, ids);
    return this.size < 0 ? null : ids;
  }
}
