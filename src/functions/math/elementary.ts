import { SqlError, SqlState } from "../../columns/errors.ts";
import { DOUBLE } from "../../columns/types.ts";
import { type Call, type FunctionFamily, type ScalarFunction, type ScalarOverload, scalar } from "../declaration.ts";
import { divisionByZero } from "../exact.ts";
import { choose, overloads } from "../overloads.ts";

const INVALID_LOGARITHM = "2201E";
const INVALID_POWER = "2201F";

interface Kernel {
  apply(x: number, y: number): number;
  code: string;
}

const builtIn = (name: keyof Math & string): Kernel => ({
  apply: Math[name] as Kernel["apply"],
  code: `Math.${name}(a)`,
});

function overload({ apply, code }: Kernel, arity = 1): ScalarOverload {
  return { parameters: Array(arity).fill(DOUBLE), result: DOUBLE, apply, inline: { code } };
}

/** PostgreSQL refuses what would take finite numbers to NaN or an infinity, where Spark gives that result. */
function finiteOnly(base: ScalarOverload, name: string, undefinedCode: string): ScalarOverload {
  const { apply, code } = { ...base.inline, ...base } as Kernel;
  return {
    ...base,
    apply: (...args: [number, number]) => {
      const result = apply(...args);
      if (Number.isFinite(result) || !args.every(Number.isFinite)) return result;
      const call = `${name}(${args.join(", ")})`;
      if (Number.isNaN(result) || args[0] === 0) throw new SqlError(undefinedCode, `${call} is undefined`);
      throw new SqlError(SqlState.numericValueOutOfRange, `${call} is out of range for DOUBLE`);
    },
    inline: { code, guard: "Number.isFinite(r)" },
  };
}

interface Elementary {
  aliases?: string[];
  kernel?: Kernel;
  /** The SQLSTATE that the postgres dialect refuses arguments outside the domain with. */
  refusal?: string;
}

function unary(name: string, description: string, example: [string, string], options: Elementary = {}): ScalarFunction {
  const { aliases, kernel = builtIn(name as keyof Math & string), refusal } = options;
  const lenient = overload(kernel);
  const strict = refusal ? finiteOnly(lenient, name, refusal) : lenient;
  return scalar({
    name,
    aliases,
    syntax: `${name}(x)`,
    description,
    postgres: refusal && "A result that is undefined or too large is an error, in place of NaN or Infinity.",
    example: [`${name}(${example[0]})`, example[1]],
    resolve: (call) => choose(call, [call.context.dialect === "postgres" ? strict : lenient]),
  });
}

function outsideLogarithm({ context }: Call): null {
  if (context.dialect === "hive") return null;
  throw new SqlError(INVALID_LOGARITHM, "cannot take the logarithm of zero or of a negative number");
}

function logarithmOverload(call: Call, name: "log" | "log2" | "log10" | "log1p"): ScalarOverload {
  const { apply, code } = builtIn(name);
  const bound = name === "log1p" ? -1 : 0;
  return {
    parameters: [DOUBLE],
    result: DOUBLE,
    apply: (x: number) => (x <= bound ? outsideLogarithm(call) : apply(x, 0)),
    inline: { code, guard: `a > ${bound}` },
  };
}

function logarithm(
  name: string,
  kernel: Parameters<typeof logarithmOverload>[1],
  meaning: string,
  example: [string, string],
): ScalarFunction {
  return scalar({
    name,
    syntax: `${name}(x)`,
    description: `${meaning}, or NULL where there is none.`,
    postgres: "An error in place of NULL.",
    example: [`${name}(${example[0]})`, example[1]],
    resolve: (call) => choose(call, [logarithmOverload(call, kernel)]),
  });
}

const log = scalar({
  name: "log",
  syntax: "log([base,] x)",
  description: "The logarithm, by default the natural one. NULL if either argument is not positive.",
  postgres: "The default base is 10, and an argument that is not positive is an error.",
  example: ["log(2, 32)", "5"],
  resolve: (call) => {
    const isPostgres = call.context.dialect === "postgres";
    const toBase = (base: number, x: number): number | null => {
      if (base <= 0 || x <= 0) return outsideLogarithm(call);
      const result = Math.log(x) / Math.log(base);
      if (!isPostgres) return result;
      if (base === 1) throw divisionByZero();
      // PostgreSQL computes this in decimal, so log(10, 1000) is 3 and not 2.9999999999999996.
      return base ** Math.round(result) === x ? Math.round(result) : result;
    };
    return choose(call, [
      logarithmOverload(call, isPostgres ? "log10" : "log"),
      { parameters: [DOUBLE, DOUBLE], result: DOUBLE, apply: toBase },
    ]);
  },
});

/** V8's `**` is off by one bit for some powers of ten, such as 10 ** -5, which people do notice. */
function raise(base: number, exponent: number): number {
  return base === 10 && Number.isInteger(exponent) && Math.abs(exponent) < 400
    ? Number(`1e${exponent}`)
    : base ** exponent;
}

export function resolvePower(call: Call): ScalarOverload | null {
  const isSquare = call.constants[1] === 2 && call.types[1].kind !== "decimal";
  const lenient = overload({ apply: raise, code: isSquare ? "a * a" : "Math.pow(a, b)" }, 2);
  const base = call.context.dialect === "postgres" ? finiteOnly(lenient, "power", INVALID_POWER) : lenient;
  const { code, guard = "true" } = base.inline as NonNullable<ScalarOverload["inline"]>;
  return choose(call, [isSquare ? base : { ...base, inline: { code, guard: `a !== 10 && ${guard}` } }]);
}

const constant = (name: string, value: number, description: string): ScalarFunction =>
  scalar({
    name,
    syntax: `${name}()`,
    description,
    example: [`${name}()`, String(value)],
    resolve: overloads<ScalarOverload>({ parameters: [], result: DOUBLE, apply: () => value }),
  });

const reciprocal = (name: "sin" | "cos" | "tan"): Elementary => ({
  kernel: { apply: (x) => 1 / Math[name](x), code: `1 / Math.${name}(a)` },
});
const times = (factor: number): Elementary => ({ kernel: { apply: (x) => x * factor, code: `a * ${factor}` } });
const inRange: Elementary = { refusal: SqlState.numericValueOutOfRange };

export const powers: FunctionFamily = {
  title: "Powers and logarithms",
  functions: [
    scalar({
      name: "power",
      aliases: ["pow"],
      syntax: "power(x, y)",
      description: "x to the power y, as a DOUBLE.",
      postgres: "A result that is undefined or too large is an error, in place of NaN or Infinity.",
      example: ["power(2, 10)", "1024"],
      resolve: resolvePower,
    }),
    unary("sqrt", "The square root.", ["6.25", "2.5"], { refusal: INVALID_POWER }),
    unary("cbrt", "The cube root.", ["-64", "-4"]),
    unary("exp", "e to the power x.", ["0", "1"], inRange),
    unary("expm1", "`exp(x) - 1`, accurate for small x.", ["1e-20", "1e-20"]),
    log,
    logarithm("ln", "log", "The natural logarithm", ["1", "0"]),
    logarithm("log10", "log10", "The logarithm to base 10", ["1000", "3"]),
    logarithm("log2", "log2", "The logarithm to base 2", ["0.25", "-2"]),
    logarithm("log1p", "log1p", "The natural logarithm of 1 + x, accurate for small x", ["1e-20", "1e-20"]),
    scalar({
      name: "hypot",
      syntax: "hypot(x, y)",
      description: "The square root of x² + y², without overflow on the way.",
      example: ["hypot(5, 12)", "13"],
      resolve: overloads(overload({ apply: Math.hypot, code: "Math.hypot(a, b)" }, 2)),
    }),
    constant("e", Math.E, "The base of the natural logarithm."),
  ],
};

export const trigonometry: FunctionFamily = {
  title: "Trigonometry",
  functions: [
    constant("pi", Math.PI, "The ratio of a circle's circumference to its diameter."),
    unary("degrees", "Turns radians into degrees.", ["pi() / 2", "90"], times(180 / Math.PI)),
    unary("radians", "Turns degrees into radians.", ["180", "3.141592653589793"], times(Math.PI / 180)),
    unary("sin", "The sine of an angle in radians.", ["pi() / 2", "1"]),
    unary("cos", "The cosine.", ["pi()", "-1"]),
    unary("tan", "The tangent.", ["0", "0"]),
    unary("cot", "The cotangent.", ["0", "Infinity"], reciprocal("tan")),
    unary("sec", "The secant.", ["pi()", "-1"], reciprocal("cos")),
    unary("csc", "The cosecant.", ["pi() / 2", "1"], reciprocal("sin")),
    unary("asin", "The inverse sine, in radians.", ["1", "1.5707963267948966"], inRange),
    unary("acos", "The inverse cosine.", ["1", "0"], inRange),
    unary("atan", "The inverse tangent.", ["1", "0.7853981633974483"]),
    scalar({
      name: "atan2",
      syntax: "atan2(y, x)",
      description: "The angle from the x axis to the point (x, y), between -π and π.",
      example: ["degrees(atan2(1, -1))", "135"],
      resolve: overloads(overload({ apply: (y, x) => Math.atan2(y + 0, x + 0), code: "Math.atan2(a + 0, b + 0)" }, 2)),
    }),
    unary("sinh", "The hyperbolic sine.", ["0", "0"]),
    unary("cosh", "The hyperbolic cosine.", ["0", "1"]),
    unary("tanh", "The hyperbolic tangent.", ["100", "1"]),
    unary("asinh", "The inverse hyperbolic sine.", ["0", "0"]),
    unary("acosh", "The inverse hyperbolic cosine.", ["1", "0"], inRange),
    unary("atanh", "The inverse hyperbolic tangent.", ["1", "Infinity"]),
  ],
};
