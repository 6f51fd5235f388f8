import type { Allocator } from "../../columns/memory.ts";

const CACHE_LINE_BYTES = 64;

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}

/** Arranges arrays in a kernel memory. It must take the same arrays in the same order each time it is called. */
export type Layout<T> = (take: Allocator) => T;

/** A spare cache line follows each array, since kernels read and write a little past their last row. */
const footprint = (bytes: number): number => roundUp(bytes, CACHE_LINE_BYTES) + CACHE_LINE_BYTES;

export function bytesOfLayout(layout: Layout<unknown>): number {
  let bytes = 0;
  layout((kind, length) => {
    bytes += footprint(length * kind.BYTES_PER_ELEMENT);
    return new kind(0) as never;
  });
  return bytes;
}

/** The layout's arrays as views of `memory`. They hold whatever the memory did. */
export function applyLayout<T>(layout: Layout<T>, memory: WebAssembly.Memory): T {
  const { buffer } = memory;
  let next = 0;
  return layout((kind, length) => {
    const array = new kind(buffer, next, length);
    next += footprint(array.byteLength);
    return array as never;
  });
}
