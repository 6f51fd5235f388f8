import { atPosition } from "../../columns/errors.ts";
import { unionNulls } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import { isNested, type Layout, layoutOf } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type NumberVector, numberVector } from "../../columns/vector.ts";
import type { ScalarOverload } from "../../functions/declaration.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { ExprOf } from "../../planner/plan/expression.ts";
import { allocateNumbers, FEWEST_ROWS_FOR_A_LOOP } from "./fused.ts";
import { compileHigherOrder } from "./lambda.ts";
import { type ApplyLoop, type Argument, applyLoop, type Form } from "./loops.ts";
import { type Compiler, type Evaluator, type Operand, toValues, toVector } from "./operand.ts";

const MOST_LOOP_ARGUMENTS = 16;

const RESULT_FORMS: Partial<Record<Layout, Form>> = {
  bool: "bool",
  int32: "int32",
  float64: "float64",
  exact: "float64",
};

const isNumbers = (operand: Operand): operand is NumberVector =>
  operand.encoding === "float64" || operand.encoding === "int32" || operand.encoding === "bool";

function nullsOf(operand: Operand): Uint8Array | null {
  if (operand.encoding === "constant") return null;
  if (operand.encoding !== "boxed") return operand.nulls;
  return operand.values.includes(null) ? Uint8Array.from(operand.values, (value) => Number(value === null)) : null;
}

/** One call in an expression. For each batch it takes the fastest of the function's kernels that fits the operands. */
class ScalarKernel {
  private readonly overload: ScalarOverload;
  private readonly callee: string;
  private readonly resultForm: Form;
  private readonly applyLoops = new Map<string, ApplyLoop>();

  constructor(name: string, overload: ScalarOverload) {
    this.overload = overload;
    this.callee = [name, ...[...overload.parameters, overload.result].map((type) => type.kind)].join();
    this.resultForm = RESULT_FORMS[layoutOf(overload.result)] ?? "values";
  }

  run(args: readonly Operand[], length: number): Operand {
    const { vectorized, handlesNulls, parameters, result: type } = this.overload;
    if (!handlesNulls && args.some((arg) => arg.encoding === "constant" && arg.value === null))
      return { encoding: "constant", value: null };
    // Packing boxed arguments into vectors pays only where it saves making an array for every row.
    if (vectorized && (isNested(type) || args.every((arg) => arg.encoding !== "boxed"))) {
      const result = vectorized(
        args.map((arg, k) => (arg.encoding === "constant" ? null : toVector(arg, parameters[k], length))),
      );
      if (result) return result;
    }
    if (length < FEWEST_ROWS_FOR_A_LOOP || args.length > MOST_LOOP_ARGUMENTS)
      return this.runUnspecialised(args, length);
    const nulls = handlesNulls ? null : args.map(nullsOf).reduce(unionNulls, null);
    return this.runApply(args, nulls, length, this.resultForm);
  }

  private runApply(args: readonly Operand[], skipped: Uint8Array | null, length: number, result: Form): Operand {
    const { apply, handlesNulls } = this.overload;
    const forms = args.map(
      (arg): Form =>
        arg.encoding === "constant" || (isNumbers(arg) && !(handlesNulls && arg.nulls)) ? arg.encoding : "values",
    );
    const arrays = args.map(
      (arg, k): Argument =>
        arg.encoding === "constant"
          ? arg.value
          : forms[k] === "values"
            ? toValues(arg, length)
            : (arg as NumberVector).values,
    );
    const key = `${forms.join()} ${result}`;
    const loop = this.applyLoops.get(key) ?? applyLoop(this.callee, forms, result);
    this.applyLoops.set(key, loop);
    const nulls = scratch(Uint8Array, length);
    if (skipped) nulls.set(skipped);
    const out =
      result === "values"
        ? new Array<Value>(length).fill(null)
        : allocateNumbers({ type: this.overload.result }, length);
    if (!loop(apply, out, nulls, ...arrays)) return this.runApply(args, skipped, length, "values");
    return Array.isArray(out)
      ? { encoding: "boxed", values: out }
      : numberVector(out, nulls.includes(1) ? nulls : null);
  }

  private runUnspecialised(args: readonly Operand[], length: number): Operand {
    const { apply, handlesNulls } = this.overload;
    const columns = args.map((arg) => toValues(arg, length));
    const values = Array.from({ length }, (_, i) => {
      const row = columns.map((column) => column[i]);
      return !handlesNulls && row.includes(null) ? null : (apply(...(row as never[])) as Value);
    });
    return { encoding: "boxed", values };
  }
}

export function compileCall(expr: ExprOf<"call">, compile: Compiler): Evaluator {
  const overload = overloadOf("scalar", expr);
  if (expr.args.some((arg) => arg.kind === "lambda")) return compileHigherOrder(expr, overload, compile);
  const kernel = new ScalarKernel(expr.name, overload);
  const evaluators = expr.args.map(compile);
  return (batch) => {
    const args = evaluators.map((evaluate) => evaluate(batch));
    return atPosition(expr.position, () => kernel.run(args, batch.length));
  };
}
