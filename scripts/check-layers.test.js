import { expect, it } from "vitest";
import { findFaults } from "./check-layers.js";

const faultsIn = (sources) => findFaults(new Map(Object.entries(sources)));

it("allows an import from a lower layer", () => {
  expect(faultsIn({ "src/io/a.ts": 'import { b } from "../columns/b.ts";', "src/columns/b.ts": "" })).toEqual([]);
});

it.each([
  'import type {\n  A,\n} from "../io/a.ts";',
  'export { a } from "../io/a.ts";',
  'await import("../io/a.ts");',
])("refuses %s from a lower layer", (text) => {
  expect(faultsIn({ "src/columns/b.ts": text })).toEqual(["src/columns/b.ts may not import src/io/a.ts"]);
});

it("finds a cycle, and a folder that has no layer", () => {
  const faults = faultsIn({
    "src/io/a.ts": 'import { b } from "./b.ts";',
    "src/io/b.ts": 'import { a } from "./a.ts";',
    "src/misc/c.ts": "",
  });
  expect(faults).toEqual(["src/misc/c.ts is in no layer", "import cycle: src/io/a.ts -> src/io/b.ts -> src/io/a.ts"]);
});
