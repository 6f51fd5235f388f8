import { atPosition, SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { innermostType } from "../../columns/postgres-types.ts";
import {
  BINARY,
  BOOLEAN,
  countsFromZero,
  decimalOf,
  INT,
  isInteger,
  isReference,
  NULL,
  STRING,
} from "../../columns/types.ts";
import { asDecimal } from "../../functions/coercion.ts";
import { findFunction } from "../../functions/registry.ts";
import type { Expression, ExpressionOf } from "../../parser/ast.ts";
import { and, callScalar, caseOf, castTo, or, unify } from "../build-expressions.ts";
import { type Expr, literal } from "../plan/expression.ts";
import { bindGrouping } from "./aggregates.ts";
import { lambdaAsOperator } from "./arguments.ts";
import { bindCall, bindStruct } from "./calls.ts";
import { castToReference } from "./catalog-calls.ts";
import type { Environment } from "./environment.ts";
import { bindInterval, bindNumber, decimalLiteral } from "./literals.ts";
import { fieldOf, findName, hasQualifier, reachableColumns, unknownColumn } from "./names.ts";
import {
  bindBetween,
  bindComparand,
  bindCondition,
  bindInList,
  bindQuantified,
  bindSubquery,
  bindValue,
  compare,
  testNull,
} from "./predicates.ts";
import { once } from "./templates.ts";

/** A table's name stands for its row. One of NULLs alone is taken for the row that an outer join did not find. */
function bindWholeRow({ parts, position }: ExpressionOf<"name">, env: Environment): Expr {
  const row = bindStruct([{ kind: "star", qualifier: parts, except: [], position }], env);
  return caseOf([[testNull("isnull", row, position, env), literal(null, row.type)]], row);
}

function bindName(node: ExpressionOf<"name">, env: Environment): Expr {
  const { parts, position } = node;
  const found = findName(parts, env);
  if (found) return found;
  const word = parts.length === 1 && !parts[0].quote ? parts[0].name.toLowerCase() : "";
  if (word === "grouping__id") return bindGrouping({ args: [], position }, env);
  const declaration = findFunction(word);
  if (declaration?.kind === "scalar" && declaration.bare) return callScalar(word, [], env.context, position);
  if (env.syntax.dialect === "postgres" && reachableColumns(env).some((entry) => hasQualifier(entry, parts)))
    return bindWholeRow(node, env);
  if (word === "current_time" || word === "localtime")
    throw unsupported(
      word,
      position,
      "There is no TIME type. Use current_timestamp, or date_format(now(), 'HH:mm:ss').",
    );
  throw unknownColumn(parts, env);
}

function bindCase({ operand, branches, otherwise, position }: ExpressionOf<"case">, env: Environment): Expr {
  const subject = operand && env.binder.expression(operand, env);
  const tests = branches.map(({ when }) =>
    subject ? bindComparand(when, subject, env) : bindCondition(when, "WHEN", env),
  );
  const given = [
    ...branches.map(({ result }) => bindValue(result, env)),
    otherwise ? bindValue(otherwise, env) : literal(null, NULL),
  ];
  const results = unify(given, "CASE", env.context, position);
  const build = (conditions: readonly Expr[]): Expr =>
    caseOf(
      conditions.map((condition, i) => [condition, results[i]]),
      results[tests.length],
    );
  return subject
    ? once(subject, (value) => build(tests.map((test) => compare("=", value, test, position, env))))
    : build(tests);
}

function bindCast({ input: node, target, orNull, position }: ExpressionOf<"cast">, env: Environment): Expr {
  const input = env.binder.expression(node, env);
  let { type } = target;
  if (isReference(innermostType(type))) return castToReference(input, type, orNull, position, env);
  if (type.kind === "array" && countsFromZero(input.type)) type = { ...type, countsFromZero: true };
  if (target.isUnconstrained) {
    const text = input.kind === "literal" && typeof input.value === "string" ? input.value : "";
    type =
      isInteger(input.type) || input.type.kind === "decimal"
        ? asDecimal(input.type)
        : (decimalLiteral(text)?.type ?? type);
  }
  // Drivers write bytes as '\x00ff'::bytea, whatever the dialect.
  const context = target.isBytea ? { ...env.context, dialect: "postgres" as const } : env.context;
  const cast =
    target.ignoresZone && input.type.kind === "string"
      ? callScalar(orNull ? "try_to_timestamp_ntz" : "to_timestamp_ntz", [input], context, position)
      : castTo(input, type, context, position, orNull ? "try_cast" : "cast");
  if (target.secondPlaces !== undefined && target.secondPlaces < 6) {
    // As a number, a timestamp is its seconds since 1970, of which there are 13 digits at most.
    const seconds = castTo(cast, decimalOf(13 + target.secondPlaces, target.secondPlaces), context, position);
    return castTo(seconds, type, context, position);
  }
  if (target.maxLength === undefined || env.syntax.dialect !== "postgres") return cast;
  return callScalar("left", [cast, literal(Math.min(target.maxLength, 2 ** 31 - 1), INT)], context, position);
}

function bindNode(node: Expression, env: Environment): Expr {
  const { position } = node;
  switch (node.kind) {
    case "null":
      return literal(null, NULL);
    case "boolean":
      return literal(node.value, BOOLEAN);
    case "number":
      return bindNumber(node);
    case "string":
      return literal(node.value, STRING);
    case "binary":
      return literal(node.value, BINARY);
    case "interval":
      return bindInterval(node, env);
    case "parameter":
      if (env.parameters[node.index - 1]) return env.parameters[node.index - 1];
      throw new SqlError(SqlState.undefinedParameter, `there is no parameter $${node.index}`, { position });
    case "name":
      return bindName(node, env);
    case "call":
      return bindCall(node, env);
    case "and":
    case "or":
      return (node.kind === "and" ? and : or)(node.args.map((arg) => bindCondition(arg, node.kind.toUpperCase(), env)));
    case "case":
      return bindCase(node, env);
    case "cast":
      return bindCast(node, env);
    case "between":
      return bindBetween(node, env);
    case "inList":
      return bindInList(node, env);
    case "quantified":
      return bindQuantified(node, env);
    case "exists":
    case "subquery":
    case "arrayQuery":
      return bindSubquery(node, env);
    case "row":
      return bindStruct(node.items, env);
    case "field":
      return atPosition(position, () => fieldOf(bindExpression(node.input, env), node.field, env));
    case "lambda":
      return bindExpression(lambdaAsOperator(node), env);
    case "star":
      throw new SqlError(SqlState.syntaxError, "* is allowed only in a select list or as a function's argument", {
        position,
      });
    case "named":
    case "aliased":
      throw new SqlError(SqlState.syntaxError, `the name "${node.name.name}" is not allowed here`, {
        position: node.name.position,
      });
  }
}

export function bindExpression(node: Expression, env: Environment): Expr {
  const position = env.positionOverride;
  return bindNode(position === undefined ? node : { ...node, position }, env);
}
