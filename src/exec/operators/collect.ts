import type { Batch } from "../../columns/batch.ts";
import { concat, retain } from "../../columns/concat.ts";
import { withScratch } from "../../columns/memory.ts";
import { type RowGroup, sliceGroup } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import type { Emit, Sink } from "../pipeline/stages.ts";

/** A row group is cut short when its text and lists reach this size, far below what their offsets can address. */
const LARGEST_GROUP_BYTES = 64 << 20;

function variableBytes(vector: Vector): number {
  return "offsets" in vector ? vector.offsets[vector.length] - vector.offsets[0] : 0;
}

/** Keeps rows beyond the batches that brought them. */
export class RowBuffer {
  length = 0;
  bytes = 0;
  private parts: (readonly Vector[])[] = [];

  add(length: number, vectors: readonly Vector[]): void {
    this.parts.push(vectors.map(retain));
    this.length += length;
    for (const vector of vectors) this.bytes += variableBytes(vector);
  }

  /** Empties the buffer, which must hold something, into a row group that may cross threads. */
  take(): RowGroup {
    const { parts, length } = this;
    [this.parts, this.length, this.bytes] = [[], 0, 0];
    return {
      length,
      columns: parts[0].map((_, column) => withScratch(() => concat(parts.map((part) => part[column])))),
    };
  }
}

export interface CollectSpec {
  readonly kind: "collect";
  readonly groupRows: number;
  /** No more rows than this are wanted from any morsel. */
  readonly limit: number;
}

export function openCollect({ groupRows, limit }: CollectSpec, emit: Emit): Sink {
  const buffer = new RowBuffer();
  let wanted = limit;
  const finish = (): void => {
    if (buffer.length > 0) emit(buffer.take());
  };
  const push = (batch: Batch): boolean => {
    const { length, columns } = sliceGroup(
      { length: batch.length, columns: batch.vectors() },
      0,
      Math.min(wanted, batch.length),
    );
    buffer.add(length, columns);
    wanted -= length;
    if (buffer.length >= groupRows || buffer.bytes >= LARGEST_GROUP_BYTES) finish();
    return wanted > 0;
  };
  return { push, finish };
}
