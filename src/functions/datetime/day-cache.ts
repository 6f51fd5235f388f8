import { MICROS_PER_DAY } from "../../columns/calendar.ts";
import { scratch } from "../../columns/memory.ts";
import type { Vector } from "../../columns/vector.ts";

/** Days less than 44 years apart never share a slot. */
const SLOTS = 1 << 14;

/** A function from a day to an INT that remembers its answers. Many rows fall on few days, so most cost one look-up. */
export class DayCache {
  private readonly compute: (days: number) => number;
  /** A day and its answer for each slot. It is made on first use, as most of these functions are never called. */
  private slots = new Int32Array(0);

  constructor(compute: (days: number) => number) {
    this.compute = compute;
  }

  private fill(days: number, slot: number): number {
    // A slot starts with a day that belongs in another, so that it matches none.
    if (this.slots.length === 0) this.slots = new Int32Array(2 * SLOTS).fill(1, 0, 1);
    this.slots[slot] = days;
    this.slots[slot + 1] = this.compute(days);
    return this.slots[slot + 1];
  }

  at(days: number): number {
    const slot = 2 * (days & (SLOTS - 1));
    return this.slots[slot] === days ? this.slots[slot + 1] : this.fill(days, slot);
  }

  /** The answers for a vector of dates or timestamps; null if these are too far away to be plain numbers. */
  atEach(vector: Vector | null): Int32Array | null {
    if (vector?.encoding !== "int32" && vector?.encoding !== "float64") return null;
    const answers = scratch(Int32Array, vector.length);
    if (vector.encoding === "int32") {
      const days = vector.values;
      for (let i = 0; i < answers.length; i++) answers[i] = this.at(days[i]);
    } else {
      const micros = vector.values;
      for (let i = 0; i < answers.length; i++) answers[i] = this.at(Math.floor(micros[i] / MICROS_PER_DAY) | 0);
    }
    return answers;
  }
}
