import type { Batch } from "../../columns/batch.ts";
import { vectorOf } from "../../columns/build.ts";
import { SqlError } from "../../columns/errors.ts";
import { scratch, withScratch } from "../../columns/memory.ts";
import { INT } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Int32Vector, int32Vector } from "../../columns/vector.ts";
import type { LambdaCalls, LambdaSteps, ScalarOverload } from "../../functions/declaration.ts";
import { columnRef, type Expr, type ExprOf, isVolatile, replaceIn, someExpr } from "../../planner/plan/expression.ts";
import { isPlainNumber } from "./fused-source.ts";
import { asVectors, type Compiler, type Evaluator, toValues } from "./operand.ts";

/** A row whose function waits for the results of `request`. */
interface Waiting {
  readonly row: number;
  readonly steps: LambdaSteps;
  readonly request: LambdaCalls;
}

/** Answers many rows' requests with one evaluation of a lambda's body. */
type Answerer = (waiting: readonly Waiting[]) => Value[];

/** A captured value is looked up by the number of its row, so that a long array is not copied for each of its elements. */
export function compileCaptured({ holder, args: [rowNumbers] }: ExprOf<"captured">, compile: Compiler): Evaluator {
  const evaluate = asVectors(rowNumbers, compile);
  return (batch) => ({
    encoding: "boxed",
    values: Array.from((evaluate(batch) as Int32Vector).values, (row) => holder.values[row]),
  });
}

/** The parts of the body for which `captures` are computed once per row, in place of once per call. */
function compileBody(
  { parameters, args: [body] }: ExprOf<"lambda">,
  captures: (part: Expr) => boolean,
  compile: Compiler,
): (batch: Batch) => Answerer {
  const captured: { evaluate: Evaluator; holder: { values: readonly Value[] } }[] = [];
  const rowNumbers = columnRef({ id: parameters[0].id - 1, name: "row", type: INT });
  const evaluate = compile(
    replaceIn(body, (part) => {
      if (!captures(part)) return undefined;
      const holder = { values: [] };
      captured.push({ evaluate: compile(part), holder });
      return { kind: "captured", holder, type: part.type, args: [rowNumbers] };
    }),
  );
  return (batch) => {
    for (const { evaluate: capture, holder } of captured) holder.values = toValues(capture(batch), batch.length);
    return (waiting) =>
      withScratch(() => {
        const calls = waiting.flatMap(({ request }) => request.calls);
        if (calls.length === 0) return [];
        const rows = scratch(Int32Array, calls.length);
        let at = 0;
        for (const { row, request } of waiting) {
          rows.fill(row, at, at + request.calls.length);
          at += request.calls.length;
        }
        const vectors = parameters.map(({ type }, k) =>
          vectorOf(
            type,
            calls.map((call) => call[k] ?? null),
            scratch,
          ),
        );
        return toValues(evaluate(batch.select(rows).append([int32Vector(rows), ...vectors])), calls.length);
      });
  };
}

function compileLambda(lambda: ExprOf<"lambda">, compile: Compiler): (batch: Batch) => Answerer {
  const isOwn = (part: Expr): boolean =>
    part.kind === "lambda" || part.kind === "let" || (part.kind === "column" && part.id >= lambda.parameters[0].id);
  const isLarge = (part: Expr): boolean => part.kind === "column" && !isOwn(part) && !isPlainNumber(part);
  const isInvariant = (part: Expr): boolean => someExpr(part, isLarge) && !someExpr(part, isOwn) && !isVolatile(part);
  const hoisting = compileBody(lambda, isInvariant, compile);
  let cautious: ((batch: Batch) => Answerer) | undefined;
  return (batch) => {
    try {
      return hoisting(batch);
    } catch (error) {
      // A part that fails for some row may be one that the body would never have reached there.
      if (!(error instanceof SqlError)) throw error;
      cautious ??= compileBody(lambda, isLarge, compile);
      return cautious(batch);
    }
  };
}

/** Advances every row's call to its next request, answers all requests at once, and repeats until all have returned. */
export function compileHigherOrder(expr: ExprOf<"call">, overload: ScalarOverload, compile: Compiler): Evaluator {
  const evaluators = expr.args.filter((arg) => arg.kind !== "lambda").map(compile);
  const lambdas = expr.args.flatMap((arg) => (arg.kind === "lambda" ? [compileLambda(arg, compile)] : []));
  return (batch) => {
    const columns = evaluators.map((evaluate) => toValues(evaluate(batch), batch.length));
    const answerers = lambdas.map((lambda) => lambda(batch));
    const values = new Array<Value>(batch.length).fill(null);
    let waiting: Waiting[] = [];
    const advance = (row: number, steps: LambdaSteps, answer: Value[]): void => {
      const step = steps.next(answer);
      if (step.done) values[row] = step.value;
      else waiting.push({ row, steps, request: step.value });
    };
    for (let row = 0; row < batch.length; row++) {
      const args = columns.map((column) => column[row]);
      if (overload.handlesNulls || !args.includes(null))
        advance(row, overload.apply(...(args as never[])) as LambdaSteps, []);
    }
    while (waiting.length > 0) {
      const round = waiting;
      waiting = [];
      for (const [index, answer] of answerers.entries()) {
        const asking = round.filter(({ request }) => request.lambda === index);
        const results = answer(asking);
        let at = 0;
        for (const { row, steps, request } of asking) {
          advance(row, steps, results.slice(at, at + request.calls.length));
          at += request.calls.length;
        }
      }
    }
    return { encoding: "boxed", values };
  };
}
