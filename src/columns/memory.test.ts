import { expect, it } from "vitest";
import { type Allocator, isScratch, scratch, withScratch, withTransient } from "./memory.ts";

it("reuses a source's transient memory for its next item, and for nothing before", () => {
  function* source(transient: Allocator): Generator<Int32Array> {
    for (const value of [1, 2, 3]) yield transient(Int32Array, 100).fill(value);
  }
  const seen: number[][] = [];
  for (const item of withTransient(source)) {
    withScratch(() => scratch(Int32Array, 100).fill(9));
    expect(isScratch(item)).toBe(true);
    seen.push([item.byteOffset, item[0]]);
    if (seen.length === 2) break;
  }
  expect(seen).toEqual([
    [0, 1],
    [0, 2],
  ]);
  expect(withScratch(() => scratch(Int32Array, 100).byteOffset)).toBe(0);
});
