import fc from "fast-check";
import { expect, test } from "vitest";
import { BIGINT, type DataType, DOUBLE, decimalOf, INT } from "../../columns/types.ts";
import { toExact } from "../../columns/value.ts";
import type { ScalarOverload } from "../declaration.ts";
import { divideExact, powerOfTen } from "../exact.ts";
import { overloadOf } from "../registry.ts";
import { roundDouble } from "./round-double.ts";

const context = { dialect: "hive", timeZone: "UTC", now: 0, user: "", schema: "" } as const;

function overload(name: string, types: DataType[], constants: (number | undefined)[] = []): ScalarOverload {
  return overloadOf("scalar", { name, call: { types, constants, context } });
}

const safe = fc.oneof(fc.maxSafeInteger(), fc.integer({ min: -2000, max: 2000 }));
const small = fc.integer({ min: 0, max: 6 });
const written = fc.tuple(fc.integer(), small).map(([digits, places]) => Number(`${digits}5e-${places}`));

const KERNELS: [string, DataType[], fc.Arbitrary<number[]>][] = [
  ["round", [DOUBLE, INT], fc.tuple(fc.oneof(written, fc.double()), small)],
  ["round", [decimalOf(18, 4), INT], fc.tuple(safe, small)],
  ["ceil", [decimalOf(18, 4), INT], fc.tuple(safe, small)],
  ["floor", [decimalOf(18, 4)], fc.tuple(safe)],
  ["ceil", [DOUBLE], fc.tuple(fc.double())],
  ["pmod", [BIGINT, BIGINT], fc.tuple(safe, safe)],
  ["&", [BIGINT, BIGINT], fc.tuple(safe, safe)],
  ["|", [BIGINT, BIGINT], fc.tuple(safe, safe)],
  ["^", [BIGINT, BIGINT], fc.tuple(safe, safe)],
  ["bit_not", [BIGINT], fc.tuple(safe)],
  ...["<<", ">>", ">>>"].flatMap((name): typeof KERNELS => [
    [name, [BIGINT, INT], fc.tuple(safe, fc.integer())],
    [name, [INT, INT], fc.tuple(fc.integer(), fc.integer())],
  ]),
];

test.each(KERNELS)("the inline kernel of %s %j agrees with apply wherever its guard holds", (name, types, values) => {
  let guarded = 0;
  const agrees = (args: number[]): void => {
    const { apply, inline } = overload(name, types, [undefined, args[1]]);
    const [result, holds] = new Function("a", "b", `const r = ${inline?.code}; return [r, ${inline?.guard ?? true}];`)(
      ...args,
    );
    if (!inline || !holds) return;
    guarded++;
    expect(result).toBe(apply(...(args as never[])));
  };
  fc.assert(fc.property(values, agrees), { seed: 1, numRuns: 500 });
  expect(guarded).toBeGreaterThan(50);
});

test("a double rounds as the decimal of up to 15 digits that it was read from", () => {
  const digits = fc.bigInt(-(10n ** 14n) + 1n, 10n ** 14n - 1n).map((leading) => toExact(leading * 10n + 5n));
  const rounding = fc.constantFrom("halfUp" as const, "halfEven" as const, "down" as const);
  const property = fc.property(
    digits,
    fc.integer({ min: -3, max: 25 }),
    small,
    rounding,
    (unscaled, places, dropped, mode) => {
      const expected = Number(`${divideExact(unscaled, powerOfTen(dropped), mode)}e${-places}`);
      expect(roundDouble(Number(`${unscaled}e${-places - dropped}`), places, mode)).toBe(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("seeded draws are uniform, and independent of the next row and the next seed", () => {
  const rand = overload("rand", [BIGINT, BIGINT]).apply as (seed: number, row: number) => number;
  const [rows, side] = [100_000, 10];
  for (const neighbour of [(row: number) => rand(7, row + 1), (row: number) => rand(8, row)]) {
    const cells = new Array<number>(side * side).fill(0);
    for (let row = 0; row < 2 * rows; row += 2)
      cells[Math.floor(rand(7, row) * side) * side + Math.floor(neighbour(row) * side)]++;
    const expected = rows / cells.length;
    // The 99.9th percentile of chi-squared with 99 degrees of freedom.
    expect(cells.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0)).toBeLessThan(148.2);
  }
});
