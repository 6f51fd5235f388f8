import { describe, expect, it } from "vitest";
import { DOUBLE, INT, STRING } from "../../columns/types.ts";
import { valuesOf } from "../../columns/vector.ts";
import { Job } from "../../runtime/job.ts";
import { given, synthetic, uniform } from "../testing/models.ts";
import { planTraining, trainModel } from "../train.ts";
import { choosePoints } from "./space.ts";

const ROWS = 210;
const classOf = (row: number) => (row === 0 ? "single" : row % 7 === 0 ? "rare" : "common");
const data = synthetic(
  ROWS,
  {
    id: [INT, (row) => row],
    x: [DOUBLE, (row) => uniform(1, row)],
    label: [STRING, (row) => (row % 50 === 49 ? null : classOf(row))],
  },
  64,
);
const labelled = [...Array(ROWS).keys()].filter((row) => row % 50 !== 49);

/** Trains with a transform that changes nothing, and notes the rows that each of its fits learned from and was applied to. */
async function fitsOf(options, dimensions = []) {
  const fits = [];
  const idsIn = ({ groups }) => groups.flatMap((group) => valuesOf(group.columns[0]));
  const spy = ({ features }) => ({
    dimensions,
    featuresAt: () => features,
    async fit(set, point) {
      const record = { point, learned: idsIn(set), applied: [] };
      fits.push(record);
      return {
        stored: { text: "", inputs: features, definition: null },
        features,
        apply: async (rows) => record.applied.push(idsIn(rows)) && rows.groups,
      };
    },
  });
  const tuned = { name: "max_depth", choices: { kind: "candidates", labels: ["1", "2", "3"] } };
  const model = await trainModel(
    planTraining("gbt", [...given({ num_trees: 2, ...options }), tuned], data.fields, spy),
    data,
    new Job(null),
  );
  return {
    model,
    folds: fits.filter((fit) => fit.applied.length === 2),
    wholes: fits.filter((fit) => fit.applied.length === 1),
  };
}

describe("validation", () => {
  it("fits once per fold, for all trials, on none of the fold's validation rows", async () => {
    const { folds, wholes, model } = await fitsOf({ folds: 4 });
    expect(folds.length).toBe(4);
    for (const {
      learned,
      applied: [training, validation],
    } of folds) {
      expect(training).toEqual(learned);
      expect([...learned, ...validation].sort((a, b) => a - b)).toEqual(labelled);
    }
    expect(folds.flatMap(({ applied }) => applied[1]).sort((a, b) => a - b)).toEqual(labelled.slice(1));
    expect(wholes.map(({ learned }) => learned)).toEqual([labelled]);
    expect(model).toMatchObject({
      trainingRows: labelled.length,
      recorded: { dataset: "validation", metrics: { row_count: labelled.length - 1 } },
    });
  });

  it("gives each fold its share of each class, and always trains on a class of one row", async () => {
    const { folds } = await fitsOf({ folds: 4 });
    for (const { learned, applied } of folds) {
      expect(learned).toContain(0);
      expect(applied[1].filter((row) => classOf(row) === "rare").length).toBe(7);
    }
  });

  it("takes one split by ratio, which the seed decides", async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map(async (seed) => (await fitsOf({ train_ratio: 0.75, seed })).folds),
    );
    expect(first.map(({ applied }) => applied[1].length)).toEqual([51]);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  it("fits the transform anew for each of its own choices", async () => {
    const { folds, model } = await fitsOf({ folds: 2 }, [{ name: "size", kind: "candidates", labels: ["a", "b"] }]);
    expect(folds.map(({ point }) => point)).toEqual([[0], [1], [0], [1]]);
    expect(model.search.trials.length).toBe(6);
  });
});

describe("choosePoints", () => {
  const candidates = (count) => ({ kind: "candidates", labels: Array(count).fill("") });
  const range = (low, high, more = {}) => ({ kind: "range", low, high, log: false, integer: false, ...more });

  it("gives the whole grid, unless fewer trials are wanted", () => {
    expect(choosePoints([candidates(2), range(3, 4, { integer: true })], null, 0)).toEqual([
      [0, 3],
      [0, 4],
      [1, 3],
      [1, 4],
    ]);
    expect(new Set(choosePoints([candidates(3), candidates(3)], 8, 0).map(String)).size).toBe(8);
    expect(() => choosePoints([candidates(40), candidates(40)], null, 0)).toThrow(/1600 combinations/);
  });

  it("puts one point in each slice of each range", () => {
    const points = choosePoints([range(0, 4), range(1e-4, 1, { log: true })], 4, 7);
    expect(points.map(([linear]) => Math.floor(linear)).sort()).toEqual([0, 1, 2, 3]);
    expect(points.map(([, log]) => -Math.floor(Math.log10(log))).sort()).toEqual([1, 2, 3, 4]);
  });
});
