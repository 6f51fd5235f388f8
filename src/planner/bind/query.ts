import { SqlError, SqlState } from "../../columns/errors.ts";
import { BIGINT } from "../../columns/types.ts";
import {
  type Expression,
  type Query,
  type QueryBody,
  type Select,
  type SortItem,
  selectAllFrom,
} from "../../parser/ast.ts";
import { ONE_ROW } from "../build-plans.ts";
import type { Output } from "../plan/logical.ts";
import { bindCommonTables } from "./common-tables.ts";
import { type Environment, relationOf } from "./environment.ts";
import { bindFrom } from "./from.ts";
import { bindConstant } from "./literals.ts";
import { bindSelect } from "./select.ts";
import { planSetOperation } from "./set-operations.ts";
import { bindValues } from "./values.ts";

function bindBody(body: QueryBody, orderBy: readonly SortItem[], env: Environment): Output {
  if (body.kind === "select")
    return bindSelect(body, body.from ? bindFrom(body.from, env) : { plan: ONE_ROW, scope: [] }, orderBy, env);
  let output: Output;
  if (body.kind === "query") output = bindQuery(body, env);
  else if (body.kind === "values") output = bindValues(body, env);
  else
    output = planSetOperation(
      body,
      body.inputs.map((input) => bindBody(input, [], env)),
      env,
    );
  if (orderBy.length === 0) return output;
  const everything = selectAllFrom({ kind: "table", name: [], position: body.position }).body as Select;
  return bindSelect(everything, relationOf(output), orderBy, env);
}

/** NULL, as in PostgreSQL, is the same as leaving the clause out. */
function bindRowCount(node: Expression | undefined, clause: string, env: Environment): number | undefined {
  const count = node ? bindConstant(node, BIGINT, clause, env) : null;
  if (Number(count) < 0)
    throw new SqlError(SqlState.invalidRowCount, `${clause} cannot be negative`, { position: node?.position });
  return count === null ? undefined : Number(count);
}

export function bindQuery(query: Query, outside: Environment): Output {
  const env = bindCommonTables(query.commonTables, outside);
  // On one machine all rows form one partition. DISTRIBUTE BY then only keeps equal keys together, where nothing sorts.
  const distribution = query.distributeBy.map((expression) => ({ expression, descending: false }));
  const { plan, columns } = bindBody(query.body, [...query.orderBy, ...distribution], env);
  const limit = bindRowCount(query.limit, "LIMIT", env) ?? Infinity;
  const offset = bindRowCount(query.offset, "OFFSET", env) ?? 0;
  return { plan: limit === Infinity && offset === 0 ? plan : { kind: "limit", input: plan, limit, offset }, columns };
}
