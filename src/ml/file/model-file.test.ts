import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SqlError } from "../../columns/errors.ts";
import { BIGINT, DATE, DOUBLE, INT, STRING } from "../../columns/types.ts";
import { describeModel, type Model } from "../model.ts";
import { errorOf, predict, refusal, synthetic, train, uniform } from "../testing/models.ts";
import type { TreePredictor } from "../trees/family.ts";
import { seal, unseal } from "./envelope.ts";
import { DEEPEST_NESTING, MOST_VALUES, Tag } from "./format.ts";
import { decodeModel, encodeModel } from "./model-file.ts";
import { readData } from "./read-data.ts";
import { writeData } from "./write-data.ts";

const SEEDED = { seed: 7, numRuns: 500 };

const data = synthetic(600, {
  x: [DOUBLE, (row) => (row % 17 === 0 ? null : uniform(1, row))],
  town: [STRING, (row) => `tôwn ${row % 7}`],
  day: [DATE, (row) => row],
  label: [BIGINT, (row) => (uniform(1, row) + (row % 7) / 7 + uniform(2, row) > 1.5 ? 2n ** 60n : 3)],
});
const model = await train(data, { task: "classification", num_trees: 20 });
const file = encodeModel(await train(data, { task: "classification", num_trees: 2, max_depth: 2 }));
const errorFrom = (bytes: Uint8Array): unknown => errorOf(() => decodeModel(bytes));

describe("plain data", () => {
  it("comes back as it was", () => {
    const anything = fc.anything({
      withBigInt: true,
      withTypedArray: true,
      stringUnit: "grapheme",
      values: [fc.double(), fc.boolean(), fc.constant(null), fc.string({ unit: "grapheme" })],
    });
    const hasOurKinds = (value: unknown): boolean => !fc.stringify(value).includes("Uint8ClampedArray");
    fc.assert(
      fc.property(anything.filter(hasOurKinds), (value) => void expect(readData(writeData(value))).toEqual(value)),
      SEEDED,
    );
  });

  it("keeps odd numbers, byte order marks and views of larger arrays", () => {
    const value = [Number.NaN, -0, -Infinity, -(2n ** 127n), "\ufeff\0", BigInt64Array.of(1n, -2n, 3n).subarray(1)];
    expect(readData(writeData(value))).toEqual(value);
  });

  it("is laid out as the manual says", () => {
    expect(Buffer.from(writeData({ a: [1, Int16Array.of(-2)], left: undefined })).toString("hex")).toBe(
      "07 01000000 01000000 61 06 02000000 03 000000000000f03f 08 03 01000000 feff".replaceAll(" ", ""),
    );
  });

  it("cannot reach a prototype", () => {
    const read = readData(writeData(JSON.parse('{"__proto__": {"polluted": true}}'))) as object;
    expect(Object.keys(read)).toEqual(["__proto__"]);
    expect("polluted" in read).toBe(false);
  });

  it("is not written if it could not be read", () => {
    let deep: unknown = null;
    for (let depth = 0; depth < DEEPEST_NESTING; depth++) deep = [deep];
    expect(writeData(readData(writeData(deep)))).toEqual(writeData(deep));
    expect(errorOf(() => writeData([deep]))).toMatchObject(refusal("54000", /too complex/));
    expect(() => writeData({ counts: new Map() })).toThrow(/not plain data/);
  });
});

describe("a model file", () => {
  it("gives a model that scores the same, with its large arrays shared", () => {
    const reloaded = decodeModel(encodeModel(model));
    expect(reloaded).toEqual(model);
    expect(predict(reloaded, data, { raw: true })).toEqual(predict(model, data, { raw: true }));
    expect((reloaded.predictor as TreePredictor).forest.value.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(encodeModel(reloaded)).toEqual(encodeModel(model));
  });

  it("is refused if it is foreign, newer, or longer than it says", () => {
    expect(errorFrom(Buffer.from('{"learner": "gbt"}'))).toMatchObject(refusal("22P04", /not a Hunch model/));
    expect(errorFrom(new Uint8Array(0))).toMatchObject(refusal("22P04", /not a Hunch model/));
    expect(errorFrom(file.with(8, 2))).toMatchObject(refusal("0A000", /version 2, which is newer/));
    expect(errorFrom(Buffer.concat([file, Buffer.of(0)]))).toMatchObject(refusal("22P04", /damaged/));
  });

  it("is refused wherever it is cut or changed", () => {
    for (let at = 1; at < file.length; at += at < 64 ? 1 : 23) {
      expect(errorFrom(file.subarray(0, at))).toMatchObject(refusal("22P04", /truncated/));
      expect(errorFrom(file.with(at, file[at] ^ 16))).toBeInstanceOf(SqlError);
    }
    expect(errorFrom(file.with(100, file[100] ^ 1))).toMatchObject(refusal("22P04", /damaged/));
  });

  it.each<[number[], RegExp]>([
    [[Tag.numbers, 9, 255, 255, 255, 255], /past the end/],
    [[Tag.string, 255, 255, 255, 255], /past the end/],
    [[Tag.array, 255, 255, 255, 255], new RegExp(`more than ${MOST_VALUES}`)],
    [[Tag.string, 1, 0, 0, 0, 255], /UTF-8/],
    [[Tag.bigint, 1, 0, 0, 0, 45], /whole number/],
    [[Tag.object, 2, ...new Array(13).fill(0)], /two members/],
    [new Array(5000).fill([Tag.array, 1, 0, 0, 0]).flat(), /nested/],
    [[Tag.null, Tag.null], /follow/],
    [[Tag.null], /not an object/],
  ])("is refused for malformed body %#", (body, words) => {
    expect(errorFrom(seal(Uint8Array.from(body)))).toMatchObject(refusal("22P04", words));
  });

  it.each<[Partial<Record<keyof Model, unknown>>, RegExp]>([
    [{ learner: "oracle" }, /learner "oracle"/],
    [{ task: "regression" }, /classes/],
    [{ label: { name: "label", type: { kind: "constructor" } } }, /label/],
    [{ label: { name: "label", type: INT } }, /classes/],
    [{ classes: [3, 3] }, /classes/],
    [{ positiveClass: 2 }, /classes/],
    [{ features: [] }, /features/],
    [{ features: [model.features[0], model.features[0]] }, /features/],
    [{ features: [{ name: "x", type: { kind: "decimal", precision: 1e9, scale: 0 } }] }, /features/],
    [{ options: { seed: {} } }, /options/],
    [{ history: { loss: [], validationLoss: null } }, /history/],
    [{ recorded: { ...model.recorded, metrics: { row_count: 1 } } }, /recorded/],
    [{ predictor: { ...model.predictor, family: "toString" } }, /family "toString"/],
    [{ predictor: { family: "trees", scores: "logit" } }, /valid model/],
  ])("is refused for wrong contents %#", (change, words) => {
    expect(errorFrom(encodeModel({ ...model, ...change } as Model))).toMatchObject(refusal("22P04", words));
  });

  it("is refused or usable after any change under a new checksum", () => {
    const changes = fc.array(fc.tuple(fc.noBias(fc.nat(unseal(file).length - 1)), fc.nat(255)), {
      minLength: 1,
      maxLength: 2,
    });
    const check = (changed: [number, number][]): void => {
      const body = Uint8Array.from(unseal(file));
      for (const [at, byte] of changed) body[at] = byte;
      let reloaded: Model;
      try {
        reloaded = decodeModel(seal(body));
      } catch (error) {
        expect(error).toMatchObject({ code: "22P04" });
        return;
      }
      expect(describeModel(reloaded).groups).toHaveLength(1);
    };
    fc.assert(fc.property(changes, check), SEEDED);
  });
});
