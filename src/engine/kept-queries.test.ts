import { afterAll, afterEach, expect, test, vi } from "vitest";
import { Database } from "../index.ts";
import { StatementContext } from "./statement-context.ts";

const db = new Database();
afterEach(() => vi.restoreAllMocks());
afterAll(() => db.close());

async function valuesOfRuns(sql: string, between = () => {}): Promise<unknown[]> {
  await db.query(`DEALLOCATE ALL; PREPARE q AS ${sql}`);
  const values = [];
  for (let run = 0; run < 5; run++, between()) values.push(Object.values((await db.query("EXECUTE q")).rows[0])[0]);
  return values;
}

test("a query of one row is planned no more once it has been met twice", async () => {
  const plan = vi.spyOn(StatementContext.prototype, "plan");
  expect(await valuesOfRuns("SELECT 6 * 7")).toEqual([42, 42, 42, 42, 42]);
  expect(plan).toHaveBeenCalledTimes(3);
});

test.each(["SELECT now()", "SELECT current_date", "SELECT rand()", "SELECT uuid()"])(
  "%s is never stale",
  async (sql) => {
    let now = Date.UTC(2030, 0, 1);
    vi.spyOn(Date, "now").mockImplementation(() => now);
    const values = await valuesOfRuns(sql, () => {
      now += 86_400_000;
    });
    expect(new Set(values).size).toBe(5);
  },
);
