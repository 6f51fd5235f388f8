/*
 * An aggregate with DISTINCT would need all rows of a group on one thread. Instead each such call gets its own grouping,
 * which any number of threads can share, and one more aggregate reads them all. For
 *
 *   SELECT k, count(DISTINCT a), sum(b) FROM t GROUP BY k
 *
 * that is  SELECT k, count(a) FILTER (WHERE first), sum(b) FILTER (WHERE second) GROUP BY k  over the rows
 *
 *   (k, a, NULL, true, NULL)    for each distinct k and a
 *   (k, NULL, b, NULL, true)    for each row of t
 */
import { BOOLEAN } from "../columns/types.ts";
import { columnRef, type Expr, literal } from "../planner/plan/expression.ts";
import type { AggregateCall } from "../planner/plan/logical.ts";
import type { AggregateSpec } from "../planner/plan/physical.ts";
import { columnsOfFlow, type Flow, projected } from "./flow.ts";
import { isMergeable } from "./operators/aggregate-call.ts";
import type { Runner } from "./runner.ts";
import { keptFlow } from "./spill/spilling.ts";

const IGNORING_ORDER = new Set(["count", "sum", "avg", "min", "max"]);
/** Each adds columns to the rows of all the others. */
const MOST_DISTINCT_CALLS = 8;

const isPlain = ({ kind }: Expr): boolean => kind === "column" || kind === "literal";

export function hasSeparableDistinct({ calls }: AggregateSpec): boolean {
  const distinct = calls.filter((call) => call.distinct);
  return (
    distinct.length > 0 &&
    distinct.length <= MOST_DISTINCT_CALLS &&
    distinct.every(({ name, filter }) => IGNORING_ORDER.has(name) && !filter) &&
    // A FILTER may be what keeps an argument from failing, and here the arguments come first.
    calls.every((call) => isMergeable({ ...call, distinct: false }) && (!call.filter || call.args.every(isPlain)))
  );
}

const columnAt = (id: number, { type }: Pick<Expr, "type">): Expr => columnRef({ id, name: "", type });

/** An equal aggregate with no DISTINCT, and its input. `group` gives the distinct rows of a flow. */
export async function withoutDistinct(
  runner: Runner,
  given: Flow,
  { keys, calls }: AggregateSpec,
  group: (flow: Flow) => Promise<Flow>,
): Promise<{ flow: Flow; spec: AggregateSpec }> {
  const plain = calls.filter(({ distinct }) => !distinct);
  const parts = [
    ...calls.filter(({ distinct }) => distinct).map((call) => [call]),
    ...(plain.length > 0 ? [plain] : []),
  ];
  const input = parts.length > 1 ? await keptFlow(runner, given) : given;
  // Each call has a column for each argument, and one that says whether the row is for it.
  const exprsOf = ({ args, filter }: AggregateCall): Expr[] => [...args, filter ?? literal(true, BOOLEAN)];
  const flows: Flow[] = [];
  for (const part of parts) {
    const [first] = part;
    const rows = first.distinct ? await group(projected(input, [...keys, ...first.args])) : input;
    const columns = columnsOfFlow(rows);
    const ownOf = (call: AggregateCall): Expr[] =>
      exprsOf(call.distinct ? { ...call, args: columns.slice(keys.length) } : call);
    const slots = calls.flatMap((call) =>
      part.includes(call) ? ownOf(call) : exprsOf(call).map(({ type }) => literal(null, type)),
    );
    flows.push(projected(rows, [...(first.distinct ? columns.slice(0, keys.length) : keys), ...slots]));
  }
  let column = keys.length;
  const rewritten = calls.map((call) => ({
    ...call,
    distinct: false,
    args: call.args.map((arg) => columnAt(column++, arg)),
    filter: columnAt(column++, { type: BOOLEAN }),
  }));
  return {
    flow: { branches: flows.flatMap(({ branches }) => branches), types: flows[0].types },
    spec: { keys: keys.map((key, id) => columnAt(id, key)), calls: rewritten },
  };
}
