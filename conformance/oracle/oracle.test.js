import { expect, it } from "vitest";
import { compareWithSqlite } from "./compare.js";

it("agrees with SQLite on random queries, on every route", async () => {
  const { faults, rows } = await compareWithSqlite(1, 12);
  expect(faults).toEqual([]);
  expect(rows).toBeGreaterThan(500);
}, 180_000);
