// A client prints its name and version. Then each step is a line "# name", its answers, and "! why" if it failed.

const SHOWN_DIFFERENCES = 3;

/** `crash` says why the client did not finish, if it did not. */
export function readTranscript(output, crash) {
  const [title, ...sections] = output.split(/^# /m).map((section) => section.trimEnd());
  const steps = new Map(sections.map((section) => section.split("\n")).map(([name, ...lines]) => [name, lines]));
  if (crash !== undefined || steps.size === 0) steps.set("the client", [`! ${crash ?? "ran no step"}`]);
  return { title: title || "a client that did not start", steps };
}

const errorIn = (lines) => lines?.find((line) => line.startsWith("! "))?.slice(2);

function difference(actual, expected) {
  const length = Math.max(actual.length, expected.length);
  const places = Array.from({ length }, (_, i) => i).filter((i) => actual[i] !== expected[i]);
  if (places.length === 0) return undefined;
  const pair = (i) => `Hunch:     ${actual[i] ?? "  nothing"}\nPostgreSQL:${expected[i] ?? "  nothing"}`;
  return [`${places.length} of ${length} answers differ`, ...places.slice(0, SHOWN_DIFFERENCES).map(pair)].join("\n");
}

function faultOf(actual, expected) {
  if (errorIn(expected) !== undefined) return `on PostgreSQL, ${errorIn(expected)}`;
  if (actual === undefined) return "it did not run";
  return errorIn(actual) ?? (expected && difference(actual, expected));
}

/** Every step of either transcript, with its fault if it has one. */
export function faults(hunch, postgres) {
  const names = new Set([...hunch.steps.keys(), ...postgres.steps.keys()]);
  return [...names].map((step) => ({ step, fault: faultOf(hunch.steps.get(step), postgres.steps.get(step)) }));
}
