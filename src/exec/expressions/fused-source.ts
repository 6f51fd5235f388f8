import { layoutOf } from "../../columns/types.ts";
import type { InlineKernel } from "../../functions/declaration.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { Expr } from "../../planner/plan/expression.ts";

/*
 * Writes the body of one loop for a whole tree of operators on plain numbers. Each node becomes a value and a NULL flag,
 * and the flags that cannot be set are left out. For `x > 5 AND y = 1`, where only y has NULLs:
 *
 *   const v0 = values0[i];                          const v2 = values1[i], n2 = nulls1[i];
 *   let v1; { const a = v0, b = k0; v1 = a > b }    let v3; { const a = v2, b = k1; v3 = a === b }
 *   const decided4 = (v1 ^ 1) | ((v3 ^ 1) & (n2 ^ 1)), v4 = decided4 ^ 1, n4 = n2 & (decided4 ^ 1);
 */

const ARGUMENT_NAMES = ["a", "b", "c"];
/** Up to this many numbers, comparing with each beats a look-up. */
const MOST_COMPARED = 8;

export const isPlainNumber = ({ type }: Expr): boolean =>
  ["bool", "int32", "float64", "exact"].includes(layoutOf(type));
const isPlainValue = (value: unknown): boolean =>
  typeof value === "boolean" || (typeof value === "number" && !Number.isNaN(value));
const isNullTest = (name: string): boolean => name === "isnull" || name === "isnotnull";

function inlineKernelOf(expr: Expr & { kind: "call" }): InlineKernel | undefined {
  const { inline, handlesNulls } = overloadOf("scalar", expr);
  return handlesNulls || expr.args.length > ARGUMENT_NAMES.length ? undefined : inline;
}

/** Whether this one node can be a part of a loop. */
export function isFusable(expr: Expr): boolean {
  if (!isPlainNumber(expr) || !expr.args.every(isPlainNumber)) return false;
  if (expr.kind === "literal") return isPlainValue(expr.value);
  if (expr.kind === "in") return expr.values.length <= MOST_COMPARED && expr.values.every(isPlainValue);
  if (expr.kind === "call") return isNullTest(expr.name) || inlineKernelOf(expr) !== undefined;
  return expr.kind === "and" || expr.kind === "or";
}

/** The source of a node's value, and of its NULL flag unless it has none. */
export interface Term {
  readonly value: string;
  readonly isNull?: string;
}

export const isTrue = ({ value, isNull }: Term): string => (isNull ? `(${value} & (${isNull} ^ 1))` : value);

function anyNull(terms: readonly Term[]): string | undefined {
  const flags = terms.flatMap((term) => term.isNull ?? []);
  return flags.length > 0 ? `(${flags.join(" | ")})` : undefined;
}

export class LoopBody {
  /** The statements before the loop, and within it. */
  readonly before: string[] = [];
  readonly within: string[] = [];
  /** Literals reach the loop as an argument, so that one loop serves all queries of a shape. */
  readonly constants: number[] = [];
  private readonly columns = new Map<number, Term>();
  private readonly hasNulls: readonly boolean[];
  private names = 0;

  /** `hasNulls` is by column. */
  constructor(hasNulls: readonly boolean[]) {
    this.hasNulls = hasNulls;
  }

  /** Adds the statements for a tree of columns and fusable nodes. */
  add(expr: Expr): Term {
    if (expr.kind === "column") return this.column(expr.id);
    if (expr.kind === "literal") return { value: this.constant(Number(expr.value)) };
    const args = expr.args.map((arg) => this.add(arg));
    const [first] = args;
    if (expr.kind === "in") {
      const tests = expr.values.map((value) => `(${first.value} === ${this.constant(Number(value))})`);
      return { value: this.define(`(${tests.join(" | ")}) | 0`), isNull: first.isNull };
    }
    if (expr.kind !== "call") return this.logical(args, expr.kind === "and" ? 1 : 0);
    if (isNullTest(expr.name))
      return { value: this.define(`${first.isNull ?? 0} ^ ${expr.name === "isnull" ? 0 : 1}`) };
    return this.call(inlineKernelOf(expr) as InlineKernel, args, expr.type.kind === "boolean");
  }

  private define(source: string): string {
    const name = `v${this.names++}`;
    this.within.push(`const ${name} = ${source};`);
    return name;
  }

  private column(id: number): Term {
    let term = this.columns.get(id);
    if (!term) {
      this.before.push(`const values${id} = vectors[${id}].values, nulls${id} = vectors[${id}].nulls;`);
      term = {
        value: this.define(`values${id}[i]`),
        isNull: this.hasNulls[id] ? this.define(`nulls${id}[i]`) : undefined,
      };
      this.columns.set(id, term);
    }
    return term;
  }

  /** Small integers stay integers, which compare faster than doubles. */
  private constant(value: number): string {
    const index = this.constants.push(value) - 1;
    this.before.push(
      `const k${index} = ${Object.is(value | 0, value) ? `constants[${index}] | 0` : `+constants[${index}]`};`,
    );
    return `k${index}`;
  }

  /** `flip` makes the value that decides it 1: false for AND, true for OR. */
  private logical(args: readonly Term[], flip: number): Term {
    const decided = this.define(args.map((arg) => isTrue({ ...arg, value: `(${arg.value} ^ ${flip})` })).join(" | "));
    const unknown = anyNull(args);
    return {
      value: this.define(`${decided} ^ ${flip}`),
      isNull: unknown && this.define(`${unknown} & (${decided} ^ 1)`),
    };
  }

  private call({ code, guard }: InlineKernel, args: readonly Term[], isBoolean: boolean): Term {
    const flags = anyNull(args);
    const isNull = flags && this.define(flags);
    const value = `v${this.names++}`;
    const bindings = args.map((arg, k) => `${ARGUMENT_NAMES[k]} = ${arg.value}`);
    // What lies under a NULL may fail the guard, and must not be left as something unsafe to read.
    const check = guard ? `if (!(${guard})) { if (!${isNull ?? 0}) return -1; ${value} = 0; }` : "";
    this.within.push(
      `let ${value}; { const ${[...bindings, `r = ${isBoolean ? `(${code}) | 0` : code}`].join(", ")}; ${value} = r; ${check} }`,
    );
    return { value, isNull };
  }
}
