import { Batch } from "../../columns/batch.ts";
import { vectorOf } from "../../columns/build.ts";
import type { Part, Parts } from "../../columns/file-table.ts";
import { allocateLocal, scratch, withTransient } from "../../columns/memory.ts";
import { countRows, type RowGroup, sliceGroups } from "../../columns/table.ts";
import { BIGINT } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { float64Vector, type Vector } from "../../columns/vector.ts";
import { addExact, multiplyExact } from "../../functions/exact.ts";
import { readPart } from "../../io/read-part.ts";
import { type BucketSource, pushBucket } from "../spill/buckets.ts";
import { type PipelineState, type Push, pushStretch, type Stretch, stretchOf } from "./stages.ts";

export type Source =
  | BucketSource
  | { readonly kind: "groups"; readonly groups: readonly RowGroup[] }
  | { readonly kind: "range"; readonly start: Exact; readonly step: Exact; readonly count: number }
  /** The rows of one group in the order `rows`: what a sort gives. */
  | { readonly kind: "ordered"; readonly group: RowGroup; readonly rows: Int32Array }
  /** The columns at `indexes` of rows `start` to `end` of some parts of files. */
  | {
      readonly kind: "parts";
      readonly parts: Parts;
      readonly indexes: readonly number[];
      readonly start: number;
      readonly end: number;
    };

/** For a spilled aggregate or join, the rows that go into it. */
export function rowCountOf(source: Source): number {
  if (source.kind === "buckets") return source.buckets.reduce((sum, { rows }) => sum + rows, 0);
  if (source.kind === "groups") return countRows(source.groups);
  if (source.kind === "parts") return source.end - source.start;
  return source.kind === "range" ? source.count : source.rows.length;
}

/** Rows `start` to `end` of a source that has at least `end`. */
export function sliceSource(source: Exclude<Source, BucketSource>, start: number, end: number): Source {
  switch (source.kind) {
    case "groups":
      return { kind: "groups", groups: sliceGroups(source.groups, start, end) };
    case "range":
      return { ...source, start: addExact(source.start, multiplyExact(source.step, start)), count: end - start };
    case "ordered":
      return { ...source, rows: source.rows.subarray(start, end) };
    case "parts":
      return { ...source, start: source.start + start, end: source.start + end };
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

/** A morsel is the rows that a thread takes at a time: one stretch, a part of a file, or a bucket. */
export interface Morsels {
  readonly count: number;
  push(index: number, next: Push, state: PipelineState): void;
}

function morselsOfParts({ parts, indexes, start, end }: Source & { kind: "parts" }): Morsels {
  const wanted: { part: Part; first: number }[] = [];
  let first = 0;
  for (const part of parts.list) {
    if (first < end && first + part.rows > start) wanted.push({ part, first });
    first += part.rows;
  }
  const push: Morsels["push"] = (index, next, state) => {
    const { checkCancelled } = state;
    let { part, first: row } = wanted[index];
    const groups = withTransient((transient) =>
      readPart(parts, part, indexes, { allocator: allocateLocal, transient, checkCancelled }),
    );
    for (const group of groups) {
      const [from, to] = [Math.max(start - row, 0), Math.min(end - row, group.length)];
      if (from < to && !pushStretch(stretchOf(group, from, to - from, row + from - start), next, state)) return;
      row += group.length;
      if (row > end) return;
    }
  };
  return { count: wanted.length, push };
}

/** Morsels of rows that are in memory have at most `size` of them. */
export function morselsOf(source: Source, size: number): Morsels {
  if (source.kind === "parts") return morselsOfParts(source);
  if (source.kind === "buckets")
    return { count: source.buckets.length, push: (...args) => pushBucket(source, ...args) };
  if (source.kind === "groups") {
    const stretches: Stretch[] = [];
    let first = 0;
    for (const group of source.groups) {
      const length = Math.ceil(group.length / Math.ceil(group.length / size));
      for (let offset = 0; offset < group.length; offset += length)
        stretches.push(stretchOf(group, offset, Math.min(length, group.length - offset), first + offset));
      first += group.length;
    }
    return { count: stretches.length, push: (index, next, state) => pushStretch(stretches[index], next, state) };
  }
  const total = rowCountOf(source);
  const batchOf = (start: number, end: number): Batch =>
    source.kind === "range"
      ? Batch.of(end - start, [
          sequence(addExact(source.start, multiplyExact(source.step, start)), source.step, end - start),
        ])
      : Batch.of(source.group.length, source.group.columns).select(source.rows.subarray(start, end));
  const at = (index: number): Stretch => {
    const start = index * size;
    return { start, length: Math.min(size, total - start), batch: (from, to) => batchOf(start + from, start + to) };
  };
  return { count: Math.ceil(total / size), push: (index, next, state) => pushStretch(at(index), next, state) };
}

export function rowNumbers(first: number, length: number): Vector {
  return sequence(first, 1, length);
}
