import type { Batch } from "../../columns/batch.ts";
import { vectorOf } from "../../columns/build.ts";
import { scratch, withScratch } from "../../columns/memory.ts";
import type { Value } from "../../columns/value.ts";
import type { LambdaCalls, LambdaSteps, ScalarOverload } from "../../functions/declaration.ts";
import type { ExprOf } from "../../planner/plan/expression.ts";
import { type Compiler, type Evaluator, toValues } from "./operand.ts";

/** A row whose function waits for the results of `request`. */
interface Waiting {
  readonly row: number;
  readonly steps: LambdaSteps;
  readonly request: LambdaCalls;
}

/** Gives a function that answers many rows' requests with one evaluation of the body. */
function compileLambda(
  { parameters, args: [body] }: ExprOf<"lambda">,
  compile: Compiler,
): (batch: Batch, waiting: readonly Waiting[]) => Value[] {
  const evaluate = compile(body);
  return (batch, waiting) =>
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
      return toValues(evaluate(batch.select(rows).append(vectors)), calls.length);
    });
}

/** Advances every row's call to its next request, answers all requests at once, and repeats until all have returned. */
export function compileHigherOrder(expr: ExprOf<"call">, overload: ScalarOverload, compile: Compiler): Evaluator {
  const evaluators = expr.args.filter((arg) => arg.kind !== "lambda").map(compile);
  const lambdas = expr.args.flatMap((arg) => (arg.kind === "lambda" ? [compileLambda(arg, compile)] : []));
  return (batch) => {
    const columns = evaluators.map((evaluate) => toValues(evaluate(batch), batch.length));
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
      for (const [index, lambda] of lambdas.entries()) {
        const asking = round.filter(({ request }) => request.lambda === index);
        const results = lambda(batch, asking);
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
