import { expect, it } from "vitest";
import { DOUBLE } from "../../columns/types.ts";
import { Job } from "../../runtime/job.ts";
import { REGRESSION } from "../labels.ts";
import { synthetic, uniform } from "../testing/models.ts";
import type { TrainingSet } from "../training-set.ts";
import { applyLayout, type Layout } from "./arena.ts";
import { layOutBins } from "./bins.ts";
import { planBins, withBins } from "./load.ts";

const ROWS = 100;
const job = new Job(null);

function setOf(stream: number): TrainingSet {
  const { fields, groups } = synthetic(ROWS, { x: [DOUBLE, (row) => uniform(stream, row)] });
  const targets = new Float64Array(ROWS);
  return {
    features: fields,
    groups: [{ ...groups[0], kept: null }],
    rows: ROWS,
    outcome: REGRESSION,
    targets,
    weights: null,
  };
}

/** What a fit finds in its memory. It leaves some of it dirty. */
async function visit(set: TrainingSet) {
  const plan = await planBins(set, 8, job);
  const layout: Layout<{ bins: Uint8Array; own: Uint8Array }> = (take) => ({
    bins: layOutBins({ rows: ROWS, binnings: plan.binnings, threads: 1 }, take).narrowColumns,
    own: take(Uint8Array, 5),
  });
  return withBins({ set, plan, layout }, job, async (memory) => {
    const { bins, own } = applyLayout(layout, memory);
    const found = { memory, bins: [...bins], own: [...own] };
    own.fill(1);
    return found;
  });
}

it("plans a set's bins once for each number of them", async () => {
  const set = setOf(1);
  const [first, second, finer] = await Promise.all([8, 8, 9].map((bins) => planBins(set, bins, job)));
  expect(second).toBe(first);
  expect([first, finer].map(({ binnings }) => binnings[0].edges?.length)).toEqual([7, 8]);
});

it("lends one memory to fits that follow each other, and never to two at once", async () => {
  const [one, other] = [setOf(1), setOf(2)];
  const visits = [await visit(one), await visit(one), await visit(other), await visit(one)];
  expect(new Set(visits.map(({ memory }) => memory)).size).toBe(1);
  expect(visits.flatMap(({ own }) => own)).not.toContain(1);
  expect(visits.map(({ bins }) => String(bins) === String(visits[0].bins))).toEqual([true, true, false, true]);
  const [first, second] = await Promise.all([visit(one), visit(one)]);
  expect(second.memory === first.memory).toBe(false);
  expect(second.bins).toEqual(first.bins);
});
