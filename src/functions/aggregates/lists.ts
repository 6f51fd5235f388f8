import { flattenText } from "../../columns/concat.ts";
import { checkOffsetRange, copyBytes, gather } from "../../columns/gather.ts";
import { allocate } from "../../columns/memory.ts";
import { arrayOf, BINARY, type DataType, STRING } from "../../columns/types.ts";
import { bytesVector, listVector, type TextVector, type Vector } from "../../columns/vector.ts";
import { type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { choose } from "../overloads.ts";
import { collecting, type GroupedRows } from "./collector.ts";
import { distinctKeys } from "./distinct.ts";

function resolveList({ types }: Call): AggregateOverload | null {
  if (types.length !== 1) return null;
  const conclude = ({ offsets, columns }: GroupedRows): Vector => listVector(offsets, columns[0]);
  return collecting({ parameters: types, result: arrayOf(types[0]), conclude });
}

function resolveArray(call: Call): AggregateOverload | null {
  const { types } = call;
  if (call.context.dialect !== "postgres" || types.length !== 1) return resolveList(call);
  const conclude = ({ groupCount, offsets, columns }: GroupedRows): Vector => {
    const nulls = allocate(Uint8Array, groupCount).map((_, group) => Number(offsets[group] === offsets[group + 1]));
    return listVector(offsets, columns[0], nulls.includes(1) ? nulls : null);
  };
  return collecting({ parameters: types, result: arrayOf(types[0]), handlesNulls: !call.ignoreNulls, conclude });
}

function distinctLists(type: DataType, { groupCount, offsets, columns: [items] }: GroupedRows): Vector {
  const keys = distinctKeys(type, items);
  const lastGroupWith = new Map<unknown, number>();
  const rows = new Int32Array(items.length);
  const distinctOffsets = allocate(Int32Array, groupCount + 1);
  let count = 0;
  for (let group = 0; group < groupCount; group++) {
    for (let row = offsets[group]; row < offsets[group + 1]; row++) {
      if (lastGroupWith.get(keys[row]) === group) continue;
      lastGroupWith.set(keys[row], group);
      rows[count++] = row;
    }
    distinctOffsets[group + 1] = count;
  }
  return listVector(distinctOffsets, gather(items, rows.subarray(0, count), allocate));
}

/** Each value but a group's first is preceded by the separator from its own row. */
function joinBytes({ groupCount, offsets, columns }: GroupedRows): Vector {
  const [values, separators] = columns.map((column) => flattenText(column as TextVector));
  const greatestSize = values.bytes.length + (separators?.bytes.length ?? 0);
  checkOffsetRange(greatestSize);
  const bytes = allocate(Uint8Array, greatestSize);
  const ends = allocate(Int32Array, groupCount + 1);
  const nulls = allocate(Uint8Array, groupCount).fill(1);
  let size = 0;
  const append = (source: typeof values, row: number): void => {
    copyBytes(source.bytes, source.offsets[row], source.offsets[row + 1], bytes, size);
    size += source.offsets[row + 1] - source.offsets[row];
  };
  for (let group = 0; group < groupCount; group++) {
    for (let row = offsets[group]; row < offsets[group + 1]; row++) {
      if (values.nulls?.[row]) continue;
      if (nulls[group] === 0 && separators && !separators.nulls?.[row]) append(separators, row);
      append(values, row);
      nulls[group] = 0;
    }
    ends[group + 1] = size;
  }
  return bytesVector(values.encoding, ends, bytes, nulls.includes(1) ? nulls : null);
}

function resolveJoin(call: Call): AggregateOverload | null {
  const result = call.types[0]?.kind === "binary" ? BINARY : STRING;
  const signature = choose(call, [{ parameters: [result, result], optional: 1 }]);
  if (!signature) return null;
  const { parameters } = signature;
  return collecting({ parameters, result, handlesNulls: true, kept: [...parameters.keys()], conclude: joinBytes });
}

const LETTERS = "VALUES ('b'), (NULL), ('a'), ('b') AS t(x)";

export const lists: readonly SqlFunction[] = [
  aggregate({
    name: "collect_list",
    syntax: "collect_list(value [ORDER BY ...])",
    description: "An array of the values other than NULL, which is empty if there are none.",
    example: [`SELECT collect_list(x) FROM ${LETTERS}`, "{b,a,b}"],
    resolve: resolveList,
  }),
  aggregate({
    name: "array_agg",
    syntax: "array_agg(value [ORDER BY ...])",
    description: "The same as collect_list.",
    postgres: "NULLs are kept, and no rows give NULL.",
    example: [`SELECT array_agg(x ORDER BY x) FROM ${LETTERS}`, "{a,b,b}"],
    resolve: resolveArray,
  }),
  aggregate({
    name: "collect_set",
    syntax: "collect_set(value)",
    description: "An array of the distinct values other than NULL, in the order in which they first appear.",
    example: [`SELECT collect_set(x) FROM ${LETTERS}`, "{b,a}"],
    resolve: ({ types }) =>
      types.length === 1
        ? collecting({
            parameters: types,
            result: arrayOf(types[0]),
            conclude: (rows) => distinctLists(types[0], rows),
          })
        : null,
  }),
  aggregate({
    name: "string_agg",
    aliases: ["listagg"],
    syntax: "string_agg(text [, separator] [ORDER BY ...]), listagg(text [, separator]) WITHIN GROUP (ORDER BY ...)",
    description: "The strings or binary values other than NULL, joined; NULL if there are none.",
    example: [`SELECT string_agg(x, '-') FROM ${LETTERS}`, "b-a-b"],
    resolve: resolveJoin,
  }),
];
