import type { Value } from "../../columns/value.ts";
import { type Call, type FunctionFamily, type GeneratorOverload, generator } from "../declaration.ts";

export const SIDE_BY_SIDE = "rows from";

interface Use {
  readonly name: string;
  readonly call: Call;
}

function combine(parts: readonly GeneratorOverload[]): GeneratorOverload {
  return {
    parameters: parts.flatMap((part) => part.parameters),
    fields: parts.flatMap((part) => part.fields),
    *apply(...args: never[]) {
      const sources = parts.map((part) => part.apply(...args.splice(0, part.parameters.length))[Symbol.iterator]());
      for (;;) {
        const rows = sources.map((source) => source.next());
        if (rows.every((row) => row.done)) return;
        yield rows.flatMap((row, i): readonly Value[] => (row.done ? parts[i].fields.map(() => null) : row.value));
      }
    },
  };
}

/** Its call has the calls that it combines as its `state`, and all their arguments in a row. */
export function sideBySide(overloadOf: (use: Use) => GeneratorOverload): FunctionFamily {
  const rowsFrom = generator({
    name: SIDE_BY_SIDE,
    syntax: "ROWS FROM (generator(...), ...)",
    description: "The rows of several generators next to each other, with NULLs for those that end first.",
    postgres: "Several generators in one select list are combined in this way too.",
    example: ["SELECT * FROM ROWS FROM (generate_series(1, 2), unnest(array('a')))", "1|a; 2|NULL"],
    resolve: ({ state }) => (state ? combine((state as Use[]).map(overloadOf)) : null),
  });
  return { title: "Generators side by side", functions: [rowsFrom] };
}
