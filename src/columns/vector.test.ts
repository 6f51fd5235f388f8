import fc from "fast-check";
import { expect, it } from "vitest";
import { civilFromDays, daysFromCivil } from "./calendar.ts";
import { concat, retain } from "./concat.ts";
import { gather, rowRange } from "./gather.ts";
import { scratch, withScratch } from "./memory.ts";
import { appendGroups, groupOfRows, rowsOf } from "./table.ts";
import { columnArbitrary } from "./testing/arbitraries.ts";
import { INT } from "./types.ts";
import { slice, valueAt, valuesOf } from "./vector.ts";

const RUNS = { seed: 1, numRuns: 300 };
const cut = fc.integer({ min: 0, max: 40 });

it("keeps every value through slicing, gathering, joining and a copy to another thread", () => {
  fc.assert(
    fc.property(columnArbitrary(40), cut, fc.array(fc.nat(39)), ({ values, vectorOf }, at, rows) => {
      const whole = structuredClone(concat([slice(vectorOf(values), 0, at), vectorOf(values.slice(at))]));
      expect(valuesOf(whole)).toEqual(values);
      expect(values.map((_, row) => valueAt(whole, row))).toEqual(values);
      expect(valuesOf(gather(whole, Int32Array.from(rows)))).toEqual(rows.map((row) => values[row]));
    }),
    RUNS,
  );
});

it("keeps a retained vector, however short, when scratch memory is used again", () => {
  fc.assert(
    fc.property(columnArbitrary(40), cut, ({ values, vectorOf }, end) => {
      const kept = withScratch(() => retain(slice(gather(vectorOf(values), rowRange(0, 40)), 0, end)));
      withScratch(() => scratch(Uint8Array, 1 << 16).fill(255));
      expect(valuesOf(kept)).toEqual(values.slice(0, end));
    }),
    RUNS,
  );
});

it("leaves few row groups after many small appends", () => {
  let groups = [];
  for (let n = 0; n < 1000; n++) groups = appendGroups([INT], groups, [groupOfRows([INT], [[n]])]);
  expect(groups.length).toBeLessThan(11);
  expect(rowsOf(groups).flat()).toEqual(Array.from({ length: 1000 }, (_, n) => n));
});

it("counts days as JavaScript's calendar does", () => {
  fc.assert(
    fc.property(fc.oneof(fc.integer({ min: -30_000, max: 50_000 }), fc.integer({ min: -99e6, max: 99e6 })), (days) => {
      const date = new Date(days * 86_400_000);
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      expect(civilFromDays(days)).toEqual({ year, month, day });
      expect(daysFromCivil(year, month, day)).toBe(days);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
