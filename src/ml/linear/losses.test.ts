import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Chunk } from "./chunk.ts";
import { lossOf } from "./losses.ts";

const score = fc.double({ min: -200, max: 200, noNaN: true });

/** The loss and slopes of one row, from the kernels. */
function differentiate(chunk: Chunk, classes: number, scores: readonly number[], target: number) {
  chunk.load({ targets: Float64Array.of(target), weights: Float64Array.of(3) }, 0, 1);
  for (const [output, value] of scores.entries()) chunk.scores[output][0] = value;
  const outcome = { task: "classification" as const, classes: new Array(classes).fill(0), positiveClass: 1 };
  return { loss: lossOf(outcome).differentiate(chunk) / 3, slopes: chunk.slopes.map(([slope]) => slope / 3) };
}

describe("the losses", () => {
  // The kernels' polynomials are good to 14 digits, and reducing an exponent of 200 costs one of those.
  it("give the log loss of two classes and its slope to 12 digits, however small", () => {
    const chunk = new Chunk([], new Float64Array(1), 1);
    const property = fc.property(score, fc.boolean(), (value, isPositive) => {
      const { loss, slopes } = differentiate(chunk, 2, [value], Number(isPositive));
      const sign = isPositive ? -1 : 1;
      expect(loss / Math.log1p(Math.exp(sign * value))).toBeCloseTo(1, 12);
      expect(slopes[0] * sign * (1 + Math.exp(-sign * value))).toBeCloseTo(1, 12);
    });
    fc.assert(property, { seed: 1, numRuns: 500, examples: [0.3, 0.88, 0.89, 2].map((value) => [value, true]) });
  });

  it("give softmax's", () => {
    const chunk = new Chunk([], new Float64Array(1), 3);
    const property = fc.property(fc.tuple(score, score, score), fc.nat(2), (scores, target) => {
      const { loss, slopes } = differentiate(chunk, 3, scores, target);
      const sum = scores.reduce((total, value) => total + Math.exp(value), 0);
      expect(loss).toBeCloseTo(Math.log(sum) - scores[target], 11);
      for (const [output, value] of scores.entries()) {
        expect(slopes[output]).toBeCloseTo(Math.exp(value) / sum - Number(output === target), 12);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});
