import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Choices } from "../../columns/options.ts";
import { DOUBLE, isInteger, isNested, STRING } from "../../columns/types.ts";
import type { Expression, ExpressionOf } from "../../parser/ast.ts";
import { castTo } from "../build-expressions.ts";
import { computeConstant } from "../fold.ts";
import type { Environment } from "./environment.ts";
import { bindConstant, bindLiteral, bindOption } from "./literals.ts";

// CANDIDATES(…) and RANGE(…), which stand for a value that tuning is to find.

export function isChoice(node: Expression): node is ExpressionOf<"call"> {
  return node.kind === "call" && (node.name === "candidates" || node.name === "range");
}

function bindRange({ args, position }: ExpressionOf<"call">, env: Environment): Choices {
  const refuse = (message: string): SqlError =>
    new SqlError(SqlState.invalidParameterValue, message, {
      position,
      hint: "Write RANGE(low, high) or RANGE(low, high, 'log').",
    });
  if (args.length < 2 || args.length > 3) throw refuse("RANGE takes two ends, and perhaps a scale");
  const ends = args.slice(0, 2);
  const [low, high] = ends.map(
    (end) => (bindConstant(end, DOUBLE, "an end of RANGE", env) as number | null) ?? Number.NaN,
  );
  const scale = args[2] ? String(bindConstant(args[2], STRING, "the scale of RANGE", env)).toLowerCase() : "linear";
  if (scale !== "log" && scale !== "linear") throw refuse("the scale of RANGE must be 'linear' or 'log'");
  if (!(low <= high && Number.isFinite(high - low)))
    throw refuse("the ends of RANGE must be numbers, the lower one first");
  if (scale === "log" && low <= 0) throw refuse("a RANGE on the log scale must lie above 0");
  return {
    kind: "range",
    low,
    high,
    log: scale === "log",
    integer: ends.every((end) => isInteger(bindLiteral(end, "an end of RANGE", env).type)),
  };
}

function candidateLabel(node: Expression, env: Environment): string {
  const constant = node.kind === "name" ? undefined : bindLiteral(node, "a candidate", env);
  if (constant && isNested(constant.type)) return String(computeConstant(castTo(constant, STRING, env.context)));
  return String(bindOption({ name: "CANDIDATES", quote: "", position: node.position }, node, env).value);
}

export function bindChoices(node: ExpressionOf<"call">, env: Environment): Choices {
  const { name, args, position } = node;
  if (name === "range") return bindRange(node, env);
  if (args.length === 0)
    throw new SqlError(SqlState.invalidParameterValue, "CANDIDATES needs at least one value", { position });
  return {
    kind: "candidates",
    labels: args.map((arg) => candidateLabel(arg, env)),
  };
}

/** The expression that a choice comes to: the candidate of that index, or that number of a range. */
export function chosenValue({ name, args, position }: ExpressionOf<"call">, coordinate: number): Expression {
  if (name === "candidates") return args[coordinate];
  return { kind: "number", text: String(coordinate), suffix: Number.isSafeInteger(coordinate) ? "" : "d", position };
}
