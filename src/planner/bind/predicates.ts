import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import {
  arrayOf,
  BOOLEAN,
  isNested,
  isReference,
  MAX_DECIMAL_PRECISION,
  STRING,
  typeName,
} from "../../columns/types.ts";
import { commonTypeOf } from "../../functions/coercion.ts";
import type { Expression, ExpressionOf, Query } from "../../parser/ast.ts";
import { and, callScalar, castTo, not, or } from "../build-expressions.ts";
import { aggregateCall } from "../build-plans.ts";
import { fold } from "../fold.ts";
import { newColumn } from "../ids.ts";
import { columnRef, type Expr, type ExprOf, literal } from "../plan/expression.ts";
import type { Output } from "../plan/logical.ts";
import { bindArguments } from "./arguments.ts";
import { asReferenceBeside } from "./catalog-calls.ts";
import { type Environment, nestedIn } from "./environment.ts";
import { fieldOf, findName } from "./names.ts";
import { bindTemplate, once } from "./templates.ts";

// Comparisons, and the predicates built from them: BETWEEN, IN, ANY and ALL. Subqueries are bound here too.

export const COMPARISON_OPERATORS = new Set(["=", "<>", "<", "<=", ">", ">=", "<=>"]);

export function bindCondition(node: Expression, what: string, env: Environment): Expr {
  const expr = env.binder.expression(node, env);
  if (["boolean", "null", "string"].includes(expr.type.kind)) return castTo(expr, BOOLEAN, env.context, node.position);
  throw new SqlError(
    SqlState.datatypeMismatch,
    `${what} needs a condition, not a value of type ${typeName(expr.type)}`,
    {
      position: node.position,
      hint: "Compare the value with something, as in x <> 0.",
    },
  );
}

/** The text of `"…"` where it names no column, which under hive may then be meant as a string. */
function strayQuotedText(node: Expression, env: Environment): string | undefined {
  const isQuoted = node.kind === "name" && node.parts.length === 1 && node.parts[0].quote === '"';
  return isQuoted && env.syntax.dialect === "hive" && !findName(node.parts, env) ? node.parts[0].name : undefined;
}

/** Binds an expression in a place where Hive users write strings in double quotes. */
export function bindValue(node: Expression, env: Environment): Expr {
  const text = strayQuotedText(node, env);
  if (text === undefined) return env.binder.expression(node, env);
  if (env.positionOverride === undefined) {
    env.binder.notify({
      severity: "notice",
      message: `"${text}" names no column, so it is read as the string '${text}'`,
    });
  }
  return literal(text, STRING);
}

/** Binds a value that `subject` is compared with or matched against. */
export function bindComparand(node: Expression, subject: Expr, env: Environment): Expr {
  return subject.kind === "literal" ? env.binder.expression(node, env) : bindValue(node, env);
}

/** Under postgres, and in a subquery's test, rows are compared field by field, so that a NULL field leaves it unknown. */
function compareFields(
  operator: string,
  left: readonly Expr[],
  right: readonly Expr[],
  position: number,
  env: Environment,
): Expr {
  const each = (name: string, i: number): Expr => callScalar(name, [left[i], right[i]], env.context, position);
  if (operator === "<>") return or(left.map((_, i) => each(operator, i)));
  if (operator === "=" || operator === "<=>") return and(left.map((_, i) => each(operator, i)));
  const last = left.length - 1;
  return left
    .slice(0, last)
    .reduceRight((rest, _, i) => or([each(operator[0], i), and([each("=", i), rest])]), each(operator, last));
}

function fieldsOf(row: Expr, position: number, env: Environment): Expr[] {
  if (row.kind === "call" && row.name === "named_struct") return row.args.filter((_, i) => i % 2 === 1);
  return row.type.kind === "struct"
    ? row.type.fields.map(({ name }) => fieldOf(row, { name, quote: "", position }, env))
    : [row];
}

/** Under postgres a row is NULL if all of its fields are, and NOT NULL if none is. */
export function testNull(name: "isnull" | "isnotnull", input: Expr, position: number, env: Environment): Expr {
  const test = (value: Expr): Expr => callScalar(name, [value], env.context, position);
  if (env.syntax.dialect !== "postgres" || input.type.kind !== "struct" || isReference(input.type)) return test(input);
  return once(input, (row) => and(fieldsOf(row, position, env).map(test)));
}

export function compare(operator: string, left: Expr, right: Expr, position: number, env: Environment): Expr {
  const [a, b] = [left.type, right.type];
  if (
    env.syntax.dialect === "postgres" &&
    a.kind === "struct" &&
    b.kind === "struct" &&
    !isReference(a) &&
    a.fields.length === b.fields.length &&
    COMPARISON_OPERATORS.has(operator)
  ) {
    return compareFields(operator, fieldsOf(left, position, env), fieldsOf(right, position, env), position, env);
  }
  const typed = (given: Expr, other: Expr): Expr => {
    const expr = COMPARISON_OPERATORS.has(operator) ? asReferenceBeside(given, other.type, position, env) : given;
    const spellsArray = expr.kind === "literal" && expr.type.kind === "string" && other.type.kind === "array";
    return spellsArray ? castTo(expr, other.type, env.context, position) : expr;
  };
  return callScalar(operator, [typed(left, right), typed(right, left)], env.context, position);
}

export function bindComparison(
  operator: string,
  [leftNode, rightNode]: readonly Expression[],
  position: number,
  env: Environment,
): Expr {
  if (strayQuotedText(leftNode, env) !== undefined && strayQuotedText(rightNode, env) === undefined) {
    const right = env.binder.expression(rightNode, env);
    return compare(operator, bindComparand(leftNode, right, env), right, position, env);
  }
  const left = env.binder.expression(leftNode, env);
  return compare(operator, left, bindComparand(rightNode, left, env), position, env);
}

export function bindBetween(node: ExpressionOf<"between">, env: Environment): Expr {
  const input = env.binder.expression(node.input, env);
  const [low, high] = [node.low, node.high].map((bound) => bindComparand(bound, input, env));
  return once(input, (value) =>
    and([compare(">=", value, low, node.position, env), compare("<=", value, high, node.position, env)]),
  );
}

export function bindInList({ input: inputNode, list, position }: ExpressionOf<"inList">, env: Environment): Expr {
  const input = env.binder.expression(inputNode, env);
  const items = list.flatMap((item) =>
    item.kind === "star"
      ? bindArguments([item], env)
      : asReferenceBeside(bindComparand(item, input, env), input.type, position, env),
  );
  const type = commonTypeOf([input, ...items].map((expr) => expr.type));
  // A look-up serves only where equal values have one form, and no constant is rounded to fit the common type.
  const isPlain =
    type &&
    !isNested(type) &&
    type.kind !== "interval" &&
    !(type.kind === "decimal" && type.precision === MAX_DECIMAL_PRECISION);
  const typed = isPlain && items.length > 1 ? items.map((item) => castTo(item, type, env.context, position)) : [];
  const constants = typed.filter((item): item is ExprOf<"literal"> => item.kind === "literal");
  const others = items.filter((_, i) => typed[i]?.kind !== "literal");
  const test = (value: Expr): Expr => {
    const tests = others.map((item) => compare("=", value, item, position, env));
    if (!type || constants.length === 0) return or(tests);
    const args = [castTo(value, type, env.context, position)];
    return or([fold({ kind: "in", values: constants.map((item) => item.value), type: BOOLEAN, args }), ...tests]);
  };
  return others.length === 0 || items.length === 1 ? test(input) : once(input, test);
}

function bindNested(query: Query, env: Environment): Output {
  if (env.locals.length > 0) throw unsupported("a subquery in a lambda", query.position);
  return env.binder.query(query, nestedIn(env));
}

function checkWidth({ columns }: Output, wanted: number, position: number): void {
  if (columns.length === wanted) return;
  throw new SqlError(
    SqlState.syntaxError,
    `the subquery must give ${wanted} column${wanted === 1 ? "" : "s"}, not ${columns.length}`,
    { position },
  );
}

export function bindSubquery(node: ExpressionOf<"subquery" | "exists" | "arrayQuery">, env: Environment): Expr {
  const output = bindNested(node.query, env);
  const head = { kind: "subquery", args: [], position: node.position } as const;
  if (node.kind === "exists") return { ...head, mode: "exists", plan: output.plan, type: BOOLEAN };
  checkWidth(output, 1, node.position);
  const [column] = output.columns;
  if (node.kind === "subquery") return { ...head, mode: "scalar", plan: output.plan, column, type: column.type };
  // Each value is wrapped in an array of its own, because collecting would drop a bare NULL.
  const collected = aggregateCall("collect_list", [callScalar("array", [columnRef(column)])]);
  const plan = { kind: "aggregate", input: output.plan, groups: [], calls: [collected] } as const;
  return callScalar("flatten", [
    { ...head, mode: "scalar", plan, column: collected.column, type: collected.column.type },
  ]);
}

/** `x op ALL (…)` is `NOT (NOT x op) ANY (…)`, in three-valued logic too. */
function quantifyOverQuery(node: ExpressionOf<"quantified">, query: Query, env: Environment): Expr {
  const { operator, all, position } = node;
  const output = bindNested(query, env);
  const isRow = node.input.kind === "row" && output.columns.length > 1;
  const args = (isRow && node.input.kind === "row" ? node.input.items : [node.input]).map((item) =>
    env.binder.expression(item, env),
  );
  checkWidth(output, args.length, position);
  const parameters = args.map((arg) => newColumn({ name: arg.kind === "column" ? arg.name : "value", type: arg.type }));
  const [left, right] = [parameters, output.columns].map((columns) => columns.map((column) => columnRef(column)));
  const isNotIn = all && operator === "<>";
  const holds = compareFields(isNotIn ? "=" : operator, left, right, position, env);
  const test = !isNotIn && all !== Boolean(node.negated) ? not(holds) : holds;
  const any: Expr = {
    kind: "subquery",
    mode: "any",
    plan: output.plan,
    parameters,
    test,
    args,
    type: BOOLEAN,
    position,
  };
  return all ? not(any) : any;
}

export function bindQuantified(node: ExpressionOf<"quantified">, env: Environment): Expr {
  const { source, operator, all, negated, position } = node;
  if (!Array.isArray(source)) return quantifyOverQuery(node, source, env);
  if (source.length === 1 && source[0].kind === "arrayQuery") return quantifyOverQuery(node, source[0].query, env);
  const input = env.binder.expression(node.input, env);
  const items = source.map((item) => bindComparand(item, input, env));
  const isComparison = COMPARISON_OPERATORS.has(operator);
  if (items.length === 1 && (isComparison || items[0].type.kind === "array")) {
    const element = isReference(input.type) ? STRING : input.type;
    const given = asReferenceBeside(items[0], arrayOf(input.type), position, env);
    const array = given.type.kind === "array" ? given : castTo(given, arrayOf(element), env.context, position);
    const test = `${all !== Boolean(negated) ? "NOT " : ""}($1 ${operator === "similar_to" ? "SIMILAR TO" : operator} item)`;
    return once(input, (value) =>
      bindTemplate(`${all ? "NOT " : ""}exists($2, item -> ${test})`, [value, array], position, env),
    );
  }
  return once(input, (value) => {
    const tests = items
      .map((item) => compare(operator, value, item, position, env))
      .map((test) => (negated ? not(test) : test));
    return all ? and(tests) : or(tests);
  });
}
