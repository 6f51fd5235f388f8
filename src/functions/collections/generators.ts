import { SqlError, SqlState } from "../../columns/errors.ts";
import { BOOLEAN, type Field, INT, isInteger } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { commonTypeOf } from "../coercion.ts";
import { type Call, type Documented, type GeneratorOverload, generator, type SqlFunction } from "../declaration.ts";
import { constantArgument } from "../overloads.ts";
import { lengthOfDimension } from "./array-search.ts";
import { type Entry, elementOf, firstSubscriptOf, isWhole, leavesOf, zipped } from "./elements.ts";

type Resolve = (call: Call) => GeneratorOverload | null;

const resolveExplode: Resolve = ({ types }) => {
  const [type] = types;
  if (types.length !== 1) return null;
  if (type.kind === "map") {
    const fields = [
      { name: "key", type: type.key },
      { name: "value", type: type.value },
    ];
    return { parameters: types, fields, apply: (entries: Entry[] | null) => entries ?? [] };
  }
  const element = elementOf(type);
  const apply = (items: Value[] | null): Value[][] => items?.map((item) => [item]) ?? [];
  return element && { parameters: types, fields: [{ name: "col", type: element }], apply };
};

const resolvePosexplode: Resolve = (call) => {
  const explode = resolveExplode(call);
  if (!explode) return null;
  const apply = (items: never): Value[][] => Array.from(explode.apply(items), (row, position) => [position, ...row]);
  return { ...explode, fields: [{ name: "pos", type: INT }, ...explode.fields], apply };
};

const resolveInline: Resolve = ({ types }) => {
  const struct = elementOf(types[0]);
  if (struct?.kind !== "struct" || types.length !== 1) return null;
  const nulls = struct.fields.map(() => null);
  const apply = (structs: (Value[] | null)[] | null): Value[][] => structs?.map((fields) => fields ?? nulls) ?? [];
  return { parameters: types, fields: struct.fields, apply };
};

function withOuterForm(documented: Documented, resolve: Resolve, outerExample: Documented["example"]): SqlFunction[] {
  const { name, syntax } = documented;
  const outer = generator({
    name: `${name}_outer`,
    syntax: syntax.replaceAll(name, `${name}_outer`),
    description: `Like ${name}, but gives one row of NULLs for an input that is empty or NULL.`,
    example: outerExample,
    resolve: (call) => {
      const overload = resolve(call);
      return overload && { ...overload, outer: true };
    },
  });
  return [generator({ ...documented, resolve }), outer];
}

const MOST_STACKED_ROWS = 100_000;

const stack = generator({
  name: "stack",
  syntax: "stack(n, value, ...)",
  description: "Deals the values into n rows, with columns col0, col1, ... NULLs fill the last rows.",
  example: ["SELECT stack(2, 'a', 1, 'b', 2)", "a|1; b|2"],
  resolve: (call) => {
    const [count, ...types] = call.types;
    if (types.length === 0 || !isInteger(count)) return null;
    const height = Number(constantArgument(call, 0, "the number of rows"));
    if (height < 1 || height > MOST_STACKED_ROWS) {
      throw new SqlError(SqlState.invalidParameterValue, `stack makes from 1 to ${MOST_STACKED_ROWS} rows`);
    }
    const width = Math.ceil(types.length / height);
    const fields: Field[] = [];
    for (let column = 0; column < width; column++) {
      const type = commonTypeOf(types.filter((_, i) => i % width === column));
      if (!type) return null;
      fields.push({ name: `col${column}`, type });
    }
    const apply = (_: number, ...values: Value[]): Value[][] =>
      Array.from({ length: height }, (_, row) => fields.map((_, column) => values[row * width + column] ?? null));
    return { parameters: [INT, ...types.map((_, i) => fields[i % width].type)], fields, apply };
  },
});

const unnest = generator({
  name: "unnest",
  syntax: "unnest(array, ...)",
  description: "A row for each element, with a column for each array. NULLs fill the shorter ones.",
  postgres: "Gives the innermost elements of nested arrays.",
  example: ["SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a']) AS t(n, s)", "1|a; 2|NULL"],
  resolve: ({ types, context }) => {
    const elements = types.map(elementOf);
    if (types.length === 0 || !elements.every((type) => type !== null)) return null;
    const columns = elements.map((type) =>
      context.dialect === "postgres" ? leavesOf(type) : { type, of: (items: Value[]) => items },
    );
    return {
      parameters: types,
      fields: columns.map(({ type }) => ({ name: "unnest", type })),
      apply: (...arrays: (Value[] | null)[]) => zipped(arrays.map((items, i) => items && columns[i].of(items))),
    };
  },
});

const generateSubscripts = generator({
  name: "generate_subscripts",
  syntax: "generate_subscripts(array, dimension [, reverse])",
  description: "A row for each subscript of the array at a depth of nesting, counting from 0.",
  postgres: "Counts from 1.",
  example: ["SELECT generate_subscripts(array('a', 'b'), 1)", "0; 1"],
  resolve: ({ types, context }) => {
    if (!elementOf(types[0]) || types.length < 2 || types.length > 3 || !isWhole(types[1])) return null;
    const first = firstSubscriptOf(types[0], context);
    const apply = (items: Value[] | null, dimension: number | null, reverse?: boolean | null): Value[][] => {
      if (!items || dimension === null || reverse === null) return [];
      const rows = Array.from({ length: lengthOfDimension(items, types[0], dimension) }, (_, i) => [first + i]);
      return reverse ? rows.reverse() : rows;
    };
    const parameters = [types[0], INT, BOOLEAN].slice(0, types.length);
    return { parameters, fields: [{ name: "generate_subscripts", type: INT }], apply };
  },
});

export const generators: SqlFunction[] = [
  ...withOuterForm(
    {
      name: "explode",
      syntax: "explode(array), explode(map)",
      description: "A row for each element, in the column col; or for each entry, in the columns key and value.",
      example: ["SELECT explode(array(10, 20))", "10; 20"],
    },
    resolveExplode,
    ["SELECT explode_outer(array())", "NULL"],
  ),
  ...withOuterForm(
    {
      name: "posexplode",
      syntax: "posexplode(array), posexplode(map)",
      description: "Like explode, after a column pos that counts from 0.",
      example: ["SELECT posexplode(array('a', 'b'))", "0|a; 1|b"],
    },
    resolvePosexplode,
    ["SELECT posexplode_outer(array())", "NULL|NULL"],
  ),
  ...withOuterForm(
    {
      name: "inline",
      syntax: "inline(structs)",
      description: "A row for each struct of an array, with a column for each field.",
      example: ["SELECT inline(array(struct(1, 'a'), struct(2, 'b')))", "1|a; 2|b"],
    },
    resolveInline,
    ["SELECT inline_outer(slice(array(struct(1, 'a')), 1, 0))", "NULL|NULL"],
  ),
  stack,
  unnest,
  generateSubscripts,
];
