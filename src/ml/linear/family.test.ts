import { describe, expect, it } from "vitest";
import { arrayOf, DATE, DOUBLE, STRING } from "../../columns/types.ts";
import { synthetic } from "../testing/models.ts";
import { linearFamily } from "./family.ts";
import { findFault } from "./faults.ts";
import type { LinearPredictor, Term } from "./predictor.ts";
import { trainLinear } from "./testing/train.ts";

const model = await trainLinear(
  "linear_regression",
  synthetic(100, {
    kind: [STRING, (row) => `k${row % 3}`],
    pair: [arrayOf(DOUBLE), (row) => [row % 5, row % 11]],
    day: [DATE, (row) => row],
    label: [DOUBLE, (row) => row % 13],
  }),
);
const { terms, coefficients } = model.predictor;

const faultWith = (change: Partial<LinearPredictor>) =>
  findFault({ ...model, predictor: { ...model.predictor, ...change } });
const faultInTerm = (index: number, change: object) =>
  faultWith({ terms: terms.with(index, { ...terms[index], ...change } as Term) });

describe("findFault", () => {
  it("accepts what training gives", () => {
    expect(findFault(model)).toBeNull();
  });

  it("finds numbers that are missing or not finite", () => {
    expect(faultWith({ coefficients: coefficients.subarray(1) })).toMatch(/coefficients/);
    expect(faultWith({ baseScores: Float64Array.of(Number.NaN) })).toMatch(/baseScores/);
  });

  it("finds terms that do not suit their features", () => {
    expect(faultWith({ terms: terms.slice(1) })).toMatch(/do not match/);
    expect(faultInTerm(0, { codes: Int32Array.of(2, 3, 2 ** 30) })).toMatch(/"kind"/);
    expect(faultInTerm(1, { slots: Int32Array.of(0, 2) })).toMatch(/"pair"/);
    expect(faultInTerm(2, { input: { kind: "datetime", feature: 2, part: "hour" } })).toMatch(/"day"/);
  });

  it("finds a table of categories in which a search would never end", () => {
    const categories = {
      size: 3,
      slots: new Int32Array(4).fill(1),
      offsets: new Int32Array(4),
      bytes: new Uint8Array(0),
    };
    expect(faultInTerm(0, { input: { kind: "category", feature: 0, categories } })).toMatch(/"kind"/);
  });
});

describe("describe", () => {
  it("says how each feature is coded", () => {
    expect(linearFamily.describe(model).treatments).toEqual([
      "3 categories, one-hot against k2",
      "2 slots, 2 in use",
      "parts: time, month, weekday",
    ]);
  });
});
