import { afterAll, describe, expect, it } from "vitest";
import { functionFamilies } from "../dist/src/functions/registry.js";
import { openEngine, run } from "./session.js";

const engine = openEngine();
afterAll(() => engine.close());

describe.each(functionFamilies)("$title", ({ functions }) => {
  it.each(functions)("$name", async ({ example: [sql, result] }) => {
    const { rows } = await run(engine.openSession(), /^(select|with|create) /i.test(sql) ? sql : `SELECT ${sql}`);
    expect(rows.join("; ")).toBe(result);
  });
});
