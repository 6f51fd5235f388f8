import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Allocator } from "../../columns/memory.ts";
import { createKernelMemory } from "../../kernels/loader.ts";
import { findEdges } from "../features/edges.ts";
import { applyLayout, bytesOfLayout } from "./arena.ts";
import { binOf, binValues, widthOf } from "./binning.ts";
import { pointerTo, treeKernels } from "./kernels.ts";

describe("findEdges", () => {
  it("gives a frequent value a bin of its own", () => {
    expect([...findEdges(Float64Array.of(0, 0, 0, 0, 0, 0, 1, 2, 3, 4), 3)]).toEqual([0.5, 2.5]);
  });

  it("makes bins of equal size", () => {
    expect([
      ...findEdges(
        Float64Array.from({ length: 100 }, (_, index) => index),
        4,
      ),
    ]).toEqual([24.5, 49.5, 74.5]);
  });

  it("keeps to the limit, and parts all values if they are few enough", () => {
    const numbers = fc.array(fc.oneof(fc.nat(5), fc.double({ noNaN: true })), { maxLength: 60 });
    const property = fc.property(numbers, fc.integer({ min: 2, max: 40 }), (values, most) => {
      const edges = findEdges(Float64Array.from(values).sort(), most);
      const bins = new Set(values.map((value) => binOf({ edges, bins: edges.length + 2 }, value))).size;
      expect(edges.length).toBeLessThan(most);
      if (new Set(values).size <= most) expect(bins).toBe(new Set(values).size);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

it("bins many values as it bins one", () => {
  const layout = (take: Allocator) => ({
    values: take(Float64Array, 600),
    search: take(Float64Array, 1024),
    column: take(Uint16Array, 600),
  });
  const memory = createKernelMemory(bytesOfLayout(layout));
  const { values, search, column } = applyLayout(layout, memory);
  const kernels = treeKernels(memory);
  const numbers = fc.array(fc.double(), { maxLength: 600, size: "max" });
  const property = fc.property(numbers, fc.integer({ min: 2, max: 600 }), (sample, most) => {
    const edges = findEdges(Float64Array.from(sample.filter((value) => !Number.isNaN(value))).sort(), most);
    const binning = { edges, bins: edges.length + 2 };
    values.set(sample);
    binValues(kernels, binning, values.subarray(0, sample.length), search, pointerTo(column));
    const bins = widthOf(binning) === 2 ? column : new Uint8Array(column.buffer, column.byteOffset);
    expect([...bins.subarray(0, sample.length)]).toEqual(sample.map((value) => binOf(binning, value)));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
