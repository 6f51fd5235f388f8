import { type ScalarFunction, type SqlFunction, scalar } from "../declaration.ts";
import { orNull } from "../try.ts";

/** The function, and its `try_` form, whose example is a call with the `failing` arguments. */
export function withTryForm(declaration: Omit<ScalarFunction, "kind">, failing: string): SqlFunction[] {
  const { name, syntax, resolve } = declaration;
  const tryForm = scalar({
    name: `try_${name}`,
    syntax: syntax.replaceAll(name, `try_${name}`),
    description: `Like ${name}, but gives NULL for values that it refuses.`,
    example: [`try_${name}(${failing})`, "NULL"],
    resolve: (call) => orNull(resolve(call)),
  });
  return [scalar(declaration), tryForm];
}
