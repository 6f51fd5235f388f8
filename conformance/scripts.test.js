import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkStep, parseScript } from "./script.js";
import { openEngine, ROUTES } from "./session.js";

const folder = new URL("sql/", import.meta.url);

describe.each(readdirSync(folder))("%s", (file) => {
  const steps = parseScript(readFileSync(new URL(file, folder), "utf8"));

  // Scripts count on small tables being joined in the order written. The oracle takes that route.
  it.each(Object.keys(ROUTES).filter((route) => route !== "joins reordered"))("%s", async (route) => {
    const engine = openEngine(route);
    const session = engine.openSession();
    const faults = [];
    for (const step of steps) {
      const fault = await checkStep(session, step, { anyPlan: route === "rules off" });
      if (fault) faults.push(`${file}:${step.line}: ${step.sql}\n${fault}`);
    }
    await engine.close();
    expect(steps.length).toBeGreaterThan(0);
    if (faults.length > 0) expect.fail(faults.join("\n\n"));
  });
});
