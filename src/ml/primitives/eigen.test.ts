import fc from "fast-check";
import { expect, it } from "vitest";
import { symmetricEigen } from "./eigen.ts";

const solve = (rows: number[][]) => symmetricEigen(Float64Array.from(rows.flat()), rows.length, () => {});
const dot = (a: ArrayLike<number>, b: number[]): number => b.reduce((sum, entry, i) => sum + entry * a[i], 0);

it("makes the first of equally large entries positive", () => {
  const { values, vectors } = solve([
    [2, -1],
    [-1, 2],
  ]);
  expect([...values]).toEqual([3, 1].map((value) => expect.closeTo(value, 14)));
  expect([...vectors]).toEqual([1, -1, 1, 1].map((sign) => expect.closeTo(sign * Math.SQRT1_2, 14)));
});

it("gives orthonormal eigenvectors in order, also for repeated values and entries of any magnitude", () => {
  const entry = fc.oneof(
    fc.integer({ min: -1, max: 1 }),
    fc.constant(0),
    fc.double({ min: -1e6, max: 1e6, noNaN: true }),
  );
  const square = fc.integer({ min: 1, max: 9 }).chain((size) => {
    const exactly = { minLength: size, maxLength: size };
    return fc.array(fc.array(entry, exactly), exactly);
  });
  const check = (given: number[][]): void => {
    const size = given.length;
    const rows = given.map((row, i) => row.map((value, j) => (j < i ? given[j][i] : value)));
    const { values, vectors } = solve(rows);
    const unit = Math.max(1e-300, ...rows.flat().map(Math.abs));
    const found = rows.map((_, rank) => [...vectors.subarray(rank * size, (rank + 1) * size)]);
    const errors = found.flatMap((vector, rank) => [
      ...rows.map((row, i) => (dot(row, vector) - values[rank] * vector[i]) / unit),
      ...found.map((other, i) => dot(other, vector) - Number(i === rank)),
    ]);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-13);
    expect(values.every((value, rank) => rank === 0 || value <= values[rank - 1])).toBe(true);
  };
  fc.assert(fc.property(square, check), { seed: 3, numRuns: 1000 });
});
