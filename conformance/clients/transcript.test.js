import { expect, test } from "vitest";
import { faults, readTranscript } from "./transcript.js";

const POSTGRES = "client 1.0\n# reads\n  1\n  2\n";

function failures(output, crash, expected = POSTGRES) {
  const results = faults(readTranscript(output, crash), readTranscript(expected));
  return results
    .filter(({ fault }) => fault !== undefined)
    .map(({ step, fault }) => `${step}: ${fault.split("\n")[0]}`);
}

test("equal answers pass, and so does a step that only Hunch runs", () => {
  expect(failures(`${POSTGRES}# trains\n`)).toEqual([]);
});

test("a wrong, missing or extra answer fails", () => {
  expect(failures("client\n# reads\n  1\n  3\n")).toEqual(["reads: 1 of 2 answers differ"]);
  expect(failures("client\n# reads\n  1\n")).toEqual(["reads: 1 of 2 answers differ"]);
  expect(failures(`${POSTGRES}  3\n`)).toEqual(["reads: 1 of 3 answers differ"]);
});

test("an error fails, even if both servers give it", () => {
  expect(failures(`${POSTGRES}# trains\n! no\n`)).toEqual(["trains: no"]);
  expect(failures("client\n# reads\n! no\n", undefined, "client\n# reads\n! no\n")).toEqual([
    "reads: on PostgreSQL, no",
  ]);
});

test("a client that crashes or says nothing fails", () => {
  expect(failures(POSTGRES, "ended with 1")).toEqual(["the client: ended with 1"]);
  expect(failures("")).toEqual(["the client: ran no step", "reads: it did not run"]);
});
