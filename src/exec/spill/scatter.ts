// The worker's side of spilling: the end of a pipeline whose row groups go to disk, and not to the main thread.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Batch } from "../../columns/batch.ts";
import { concat } from "../../columns/concat.ts";
import { gather } from "../../columns/gather.ts";
import { allocate, scratch, withScratch } from "../../columns/memory.ts";
import { groupBytes, type RowGroup } from "../../columns/table.ts";
import type { Expr } from "../../planner/plan/expression.ts";
import { noteGarbage } from "../../runtime/garbage.ts";
import { compileCondition, compileExpression } from "../expressions/compile.ts";
import { type Buckets, bucketRows } from "../hashing/buckets.ts";
import { partitionOfEachRow } from "../hashing/partition.ts";
import type { ColumnOrdering } from "../operators/sort.ts";
import { sortRows } from "../sorting/sort-rows.ts";
import { type Piece, pieceWriter } from "./pieces.ts";

export type Scattering =
  /** One bucket. A row's `sampled` columns are kept for about every `sampleBytes`. */
  | { readonly kind: "whole"; readonly sampled: readonly number[]; readonly sampleBytes: number }
  /** Each `level` hashes differently. The keys of rows that fail `gate` are not computed. */
  | {
      readonly kind: "hash";
      readonly keys: readonly Expr[];
      readonly gate?: Expr | null;
      readonly bits: number;
      readonly level: number;
    }
  /** `borders` has a column for each key, and its sorted rows lie between the buckets. */
  | { readonly kind: "range"; readonly keys: readonly ColumnOrdering[]; readonly borders: RowGroup };

export interface SpillSpec {
  readonly folder: string;
  readonly scattering: Scattering;
}

function byHash({ keys, gate, bits, level }: Scattering & { kind: "hash" }): (group: RowGroup) => Buckets {
  const evaluators = keys.map(compileExpression);
  const select = gate && compileCondition(gate);
  const partitionsOf = (batch: Batch): Int32Array =>
    partitionOfEachRow(
      evaluators.map((evaluate) => evaluate(batch)),
      batch.length,
      bits,
      level + 1,
    );
  return ({ length, columns }) => {
    const batch = Batch.of(length, columns);
    const passing = select ? select(batch) : null;
    if (!passing) return bucketRows(partitionsOf(batch), 1 << bits);
    const all = scratch(Int32Array, length);
    if (passing.length > 0)
      for (const [i, partition] of partitionsOf(batch.select(passing)).entries()) all[passing[i]] = partition;
    return bucketRows(all, 1 << bits);
  };
}

/** Sorts the rows together with the borders, and notes where those end up. */
function byRange({ keys, borders }: Scattering & { kind: "range" }): (group: RowGroup) => Buckets {
  return ({ length, columns }) => {
    const sortKeys = keys.map((key, i) => ({
      ...key,
      vector: concat([columns[key.column], borders.columns[i]], scratch),
    }));
    const { rows: sorted } = sortRows(sortKeys, length + borders.length);
    const [starts, rows] = [scratch(Int32Array, borders.length + 2), scratch(Int32Array, length)];
    let [count, bucket] = [0, 0];
    for (let i = 0; i < sorted.length; i++) {
      if (sorted[i] < length) rows[count++] = sorted[i];
      else starts[++bucket] = count;
    }
    starts[bucket + 1] = length;
    return { starts, rows };
  };
}

function sampleOf(group: RowGroup, { sampled, sampleBytes }: Scattering & { kind: "whole" }): Piece["sample"] {
  const count = Math.min(group.length, Math.ceil(groupBytes(group) / sampleBytes));
  const rows = Int32Array.from({ length: count }, (_, i) => ((i + 0.5) * group.length) / count);
  const columns = sampled.map((column) => concat([gather(group.columns[column], rows)], allocate));
  return { keys: { length: count, columns }, rows: [...rows] };
}

export function openScatter({ folder, scattering }: SpillSpec): (group: RowGroup) => Piece {
  const write = pieceWriter(join(folder, randomUUID()));
  const assign =
    scattering.kind === "hash" ? byHash(scattering) : scattering.kind === "range" ? byRange(scattering) : null;
  const scatter = (group: RowGroup): Piece => {
    if (scattering.kind === "whole") return { ...write(group, [0, group.length]), sample: sampleOf(group, scattering) };
    const { starts, rows } = (assign as (group: RowGroup) => Buckets)(group);
    return write({ length: group.length, columns: group.columns.map((column) => gather(column, rows)) }, [...starts]);
  };
  return (group) => {
    noteGarbage(groupBytes(group));
    return withScratch(() => scatter(group));
  };
}
