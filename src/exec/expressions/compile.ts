import type { Expr } from "../../planner/plan/expression.ts";
import { compileCall } from "./call.ts";
import { compileCase, compileCoalesce } from "./case.ts";
import { overDictionary, soleTextInput } from "./dictionary.ts";
import { fuseValues, startsLoop } from "./fused.ts";
import { compileInList } from "./in-list.ts";
import { compileCaptured } from "./lambda.ts";
import { compileLogical, compileSelector, type Selector } from "./logical.ts";
import { asVectors, type Compiler, type Constant, type Evaluator, type VectorEvaluator } from "./operand.ts";

function compileNode(expr: Expr, compileArg: Compiler): Evaluator {
  switch (expr.kind) {
    case "column":
      return (batch) => batch.column(expr.id);
    case "literal": {
      const constant: Constant = { encoding: "constant", value: expr.value };
      return () => constant;
    }
    case "call":
      return compileCall(expr, compileArg);
    case "and":
    case "or":
      return compileLogical(expr, compileArg);
    case "case":
      return compileCase(expr, compileArg, compileUnfused);
    case "coalesce":
      return compileCoalesce(expr, compileArg);
    case "in":
      return compileInList(expr, compileArg);
    case "captured":
      return compileCaptured(expr, compileArg);
    case "let": {
      const [value, body] = [asVectors(expr.args[0], compileArg), compileArg(expr.args[1])];
      return (batch) => body(batch.append([value(batch)]));
    }
    default:
      throw new Error(`a ${expr.kind} cannot be evaluated by itself`);
  }
}

/** Node by node: what any batch can fall back on. */
const compileUnfused: Compiler = (expr) => compileNode(expr, compileUnfused);

function compileFusing(expr: Expr, compileArg: Compiler): Evaluator {
  return startsLoop(expr) ? fuseValues(expr, compileArg, compileUnfused) : compileNode(expr, compileArg);
}

const compileByRow: Compiler = (expr) => compileFusing(expr, compileByRow);

const compile: Compiler = (expr) => {
  const column = expr.args.length > 0 ? soleTextInput(expr) : undefined;
  return column === undefined ? compileFusing(expr, compile) : overDictionary(expr, column, compileByRow(expr));
};

/** Gives a function from a batch, which is never empty, to the expression's values. They may be in scratch memory. */
export function compileExpression(expr: Expr): VectorEvaluator {
  return asVectors(expr, compile);
}

export function compileCondition(condition: Expr): Selector {
  return compileSelector(condition, compile, compileUnfused);
}
