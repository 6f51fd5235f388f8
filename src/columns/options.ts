import { quoteForMessage, SqlError, SqlState } from "./errors.ts";
import { didYouMean } from "./suggest.ts";
import { BIGINT, BOOLEAN, type DataType, DOUBLE } from "./types.ts";

/** An option as the user wrote it. */
export interface GivenOption {
  name: string;
  value: string | number | boolean;
  position?: number;
}

/** CANDIDATES or RANGE, in the place of one value. */
export type Choices =
  /** `labels` shows each candidate as text. */
  | { readonly kind: "candidates"; readonly labels: readonly string[] }
  | {
      readonly kind: "range";
      readonly low: number;
      readonly high: number;
      readonly log: boolean;
      readonly integer: boolean;
    };

/** One option, declared once: validation and the reference page both come from this. */
export interface OptionDeclaration<T> {
  description: string;
  /** Completes "must be ...". */
  accepts: string;
  /** What a parameter in its place is taken to be. Text, if this is absent. */
  type?: DataType;
  default: T;
  aliases?: readonly string[];
  /** Returns undefined for a value that is not acceptable. */
  parse(value: GivenOption["value"]): T | undefined;
}

export type OptionDeclarations = Record<string, OptionDeclaration<unknown>>;
export type OptionValues<D extends OptionDeclarations> = { [Name in keyof D]: D[Name]["default"] };

interface Described<T> {
  description: string;
  /** Null means that the value is found from the data, or that the feature is off. */
  default: T;
  aliases?: readonly string[];
}

type Widened<Default, T> = null extends Default ? T | null : T;

export function textOption<D extends string | null>(option: Described<D>): OptionDeclaration<Widened<D, string>> {
  return { ...option, accepts: "text", parse: String } as OptionDeclaration<Widened<D, string>>;
}

export function booleanOption<D extends boolean | null>(option: Described<D>): OptionDeclaration<Widened<D, boolean>> {
  const words = new Map([
    ["true", true],
    ["false", false],
  ]);
  const parse = (value: GivenOption["value"]): boolean | undefined => words.get(String(value).toLowerCase());
  return { ...option, accepts: "true or false", type: BOOLEAN, parse } as OptionDeclaration<Widened<D, boolean>>;
}

interface Bounds {
  min: number;
  max: number;
  integer?: boolean;
  excludesMin?: boolean;
}

export function numberOption<D extends number | null>(
  option: Described<D> & Bounds,
): OptionDeclaration<Widened<D, number>> {
  const { min, max, integer, excludesMin } = option;
  const upper = max === Infinity ? "" : ` and at most ${max}`;
  const accepts = `${integer ? "a whole number" : "a number"} ${excludesMin ? "above" : "of at least"} ${min}${upper}`;
  const parse = (value: GivenOption["value"]): number | undefined => {
    const number = typeof value === "boolean" || String(value).trim() === "" ? Number.NaN : Number(value);
    const inRange = Number.isFinite(number) && number <= max && (excludesMin ? number > min : number >= min);
    return inRange && (!integer || Number.isInteger(number)) ? number : undefined;
  };
  return { ...option, accepts, type: integer ? BIGINT : DOUBLE, parse } as OptionDeclaration<Widened<D, number>>;
}

export function choiceOption<const C extends string, D extends C | null>(
  option: Described<D> & { choices: readonly C[] },
): OptionDeclaration<Widened<D, C>> {
  const accepts = `one of ${option.choices.map((choice) => `'${choice}'`).join(", ")}`;
  const parse = (value: GivenOption["value"]): C | undefined =>
    option.choices.find((choice) => choice.toLowerCase() === String(value).toLowerCase());
  return { ...option, accepts, parse } as OptionDeclaration<Widened<D, C>>;
}

/** Option names ignore case and underscores, so `maxDepth` is `max_depth`. */
export function optionKey(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

/** The option that is meant by `spelling`, under its own name. */
export function findOption(
  declarations: OptionDeclarations,
  spelling: string,
): [name: string, declaration: OptionDeclaration<unknown>] | undefined {
  return Object.entries(declarations).find(([name, { aliases = [] }]) =>
    [name, ...aliases].some((known) => optionKey(known) === optionKey(spelling)),
  );
}

/** Checks `given` against the declarations and fills in defaults. `owner` names their subject in messages. */
export function resolveOptions<D extends OptionDeclarations>(
  owner: string,
  declarations: D,
  given: readonly GivenOption[],
): OptionValues<D> {
  const values: Record<string, unknown> = {};
  for (const [name, declaration] of Object.entries(declarations)) values[name] = declaration.default;
  const seen = new Set<string>();
  for (const { name, value, position } of given) {
    const refuse = (message: string, hint?: string): SqlError =>
      new SqlError(SqlState.invalidParameterValue, message, { position, hint });
    const [canonical] = findOption(declarations, name) ?? [];
    if (canonical === undefined) {
      throw refuse(`${owner} has no option "${name}"`, didYouMean(name, Object.keys(declarations), "options"));
    }
    if (seen.has(canonical)) throw refuse(`option "${canonical}" is given more than once`);
    seen.add(canonical);
    const declaration = declarations[canonical];
    values[canonical] = declaration.parse(value);
    if (values[canonical] === undefined) {
      throw refuse(`option "${name}" must be ${declaration.accepts}, not ${quoteForMessage(String(value))}`);
    }
  }
  return values as OptionValues<D>;
}
