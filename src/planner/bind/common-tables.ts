import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { type DataType, sameType } from "../../columns/types.ts";
import { type CommonTable, type Identifier, queryOf } from "../../parser/ast.ts";
import { share } from "../build-plans.ts";
import { newColumn, newId } from "../ids.ts";
import type { Output } from "../plan/logical.ts";
import type { Environment } from "./environment.ts";
import { castColumns, unifiedColumnTypes } from "./set-operations.ts";

/** Renames the first columns. */
export function withNames<T extends { name: string }>(columns: readonly T[], names: readonly Identifier[]): T[] {
  if (names.length <= columns.length)
    return columns.map((column, i) => (names[i] ? { ...column, name: names[i].name } : column));
  throw new SqlError(SqlState.invalidColumnReference, `${names.length} names are given for ${columns.length} columns`, {
    position: names[columns.length].position,
  });
}

function withTable(env: Environment, { name }: Identifier, reader: () => Output): Environment {
  return { ...env, commonTables: new Map(env.commonTables).set(name.toLowerCase(), reader) };
}

/** A step such as `n * 2.5` widens a DECIMAL every time, until it has all 38 digits. */
const MOST_WIDENINGS = 80;

/** Gives undefined if the query turns out not to read itself. */
function bindRecursion(table: CommonTable, outside: Environment): Output | undefined {
  const { body, commonTables, orderBy, limit, offset } = table.query;
  const { name, position } = table.name;
  const env = bindCommonTables(commonTables, outside);
  const misplaced = (): never => {
    throw new SqlError(SqlState.invalidRecursion, `"${name}" may read itself only in the last query of a UNION`, {
      position,
    });
  };
  const withoutSelf = withTable(env, table.name, misplaced);
  if (body.kind !== "setOperation" || body.operator !== "union")
    return env.binder.query(table.query, withTable(outside, table.name, misplaced));
  const first = body.inputs.length > 2 ? { ...body, inputs: body.inputs.slice(0, -1) } : body.inputs[0];
  const anchor = env.binder.query(queryOf(first), withoutSelf);
  const id = newId();
  let types: readonly DataType[] = anchor.columns.map((column) => column.type);
  for (let widenings = 0; ; widenings++) {
    const fields = withNames(anchor.columns, table.columns).map((column, i) => ({ name: column.name, type: types[i] }));
    let reads = 0;
    const working = (): Output => {
      if (++reads > 1)
        throw new SqlError(SqlState.invalidRecursion, `"${name}" may read itself only once`, { position });
      const columns = fields.map(newColumn);
      return { plan: { kind: "working", id, columns }, columns };
    };
    const step = env.binder.query(queryOf(body.inputs[body.inputs.length - 1]), withTable(env, table.name, working));
    if (reads === 0) return undefined;
    if (orderBy.length > 0 || limit || offset) throw unsupported("ORDER BY or LIMIT on a recursive query", position);
    const columns = fields.map(newColumn);
    const wider = unifiedColumnTypes([{ ...anchor, columns }, step], "UNION", body.position, env);
    if (wider.every((type, i) => sameType(type, types[i]))) {
      const [from, next] = [anchor, step].map((output) => castColumns(output, types, body.position, env));
      return { plan: { kind: "recursive", id, anchor: from, step: next, distinct: !body.all, columns }, columns };
    }
    if (widenings === MOST_WIDENINGS) {
      throw new SqlError(SqlState.datatypeMismatch, `the types of "${name}" grow with every step`, {
        position,
        hint: "Cast the columns of both of its queries.",
      });
    }
    types = wider;
  }
}

/** The environment in which the tables of a WITH can be read. */
export function bindCommonTables(tables: readonly CommonTable[], outside: Environment): Environment {
  const seen = new Set<string>();
  return tables.reduce((env, table) => {
    const { name, position } = table.name;
    if (seen.has(name.toLowerCase()))
      throw new SqlError(SqlState.duplicateAlias, `WITH names "${name}" more than once`, { position });
    seen.add(name.toLowerCase());
    const { plan, columns } = (table.recursive && bindRecursion(table, env)) || env.binder.query(table.query, env);
    return withTable(env, table.name, share({ plan, columns: withNames(columns, table.columns) }));
  }, outside);
}
