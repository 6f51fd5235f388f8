import { Batch } from "../../columns/batch.ts";
import { vectorOf } from "../../columns/build.ts";
import { scratch } from "../../columns/memory.ts";
import { countRows, type RowGroup, sliceGroup } from "../../columns/table.ts";
import { BIGINT } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { float64Vector, type Vector } from "../../columns/vector.ts";
import { addExact, multiplyExact } from "../../functions/exact.ts";

export type Source =
  | { readonly kind: "groups"; readonly groups: readonly RowGroup[] }
  | { readonly kind: "range"; readonly start: Exact; readonly step: Exact; readonly count: number }
  /** The rows of one group in the order `rows`: what a sort gives. */
  | { readonly kind: "ordered"; readonly group: RowGroup; readonly rows: Int32Array };

export function rowCountOf(source: Source): number {
  if (source.kind === "groups") return countRows(source.groups);
  return source.kind === "range" ? source.count : source.rows.length;
}

/** Rows `start` to `end` of some row groups, as views. */
export function sliceGroups(groups: readonly RowGroup[], start: number, end: number): RowGroup[] {
  const slices: RowGroup[] = [];
  let first = 0;
  for (const group of groups) {
    const [from, to] = [Math.max(start - first, 0), Math.min(end - first, group.length)];
    if (from < to) slices.push(to - from === group.length ? group : sliceGroup(group, from, to));
    first += group.length;
    if (first >= end) break;
  }
  return slices;
}

/** Rows `start` to `end` of a source that has at least `end`. */
export function sliceSource(source: Source, start: number, end: number): Source {
  switch (source.kind) {
    case "groups":
      return { kind: "groups", groups: sliceGroups(source.groups, start, end) };
    case "range":
      return { ...source, start: addExact(source.start, multiplyExact(source.step, start)), count: end - start };
    case "ordered":
      return { ...source, rows: source.rows.subarray(start, end) };
  }
}

function sequence(first: Exact, step: Exact, length: number): Vector {
  const span = multiplyExact(step, length);
  if (
    typeof first === "bigint" ||
    typeof step === "bigint" ||
    typeof span === "bigint" ||
    !Number.isSafeInteger(first + span)
  ) {
    return vectorOf(
      BIGINT,
      Array.from({ length }, (_, i) => addExact(first, multiplyExact(step, i))),
      scratch,
    );
  }
  const values = scratch(Float64Array, length);
  for (let i = 0; i < length; i++) values[i] = first + i * step;
  return float64Vector(values);
}

/** A morsel: the rows that a thread takes at a time. They lie in one row group. */
export interface Morsel {
  /** The place of its first row in the source. */
  readonly start: number;
  readonly length: number;
  /** Its rows `from` to `to`. */
  batch(from: number, to: number): Batch;
}

/** The source's morsels, of at most `size` rows, as their number and a way to get each. */
export function morselsOf(source: Source, size: number): { count: number; at(index: number): Morsel } {
  if (source.kind === "groups") {
    const morsels: Morsel[] = [];
    let first = 0;
    for (const group of source.groups) {
      const length = Math.ceil(group.length / Math.ceil(group.length / size));
      for (let offset = 0; offset < group.length; offset += length) {
        const batch = (from: number, to: number): Batch =>
          Batch.of(to - from, sliceGroup(group, offset + from, offset + to).columns);
        morsels.push({ start: first + offset, length: Math.min(length, group.length - offset), batch });
      }
      first += group.length;
    }
    return { count: morsels.length, at: (index) => morsels[index] };
  }
  const total = rowCountOf(source);
  const batchOf = (start: number, end: number): Batch =>
    source.kind === "range"
      ? Batch.of(end - start, [
          sequence(addExact(source.start, multiplyExact(source.step, start)), source.step, end - start),
        ])
      : Batch.of(source.group.length, source.group.columns).select(source.rows.subarray(start, end));
  const at = (index: number): Morsel => {
    const start = index * size;
    return { start, length: Math.min(size, total - start), batch: (from, to) => batchOf(start + from, start + to) };
  };
  return { count: Math.ceil(total / size), at };
}

export function rowNumbers(first: number, length: number): Vector {
  return sequence(first, 1, length);
}
