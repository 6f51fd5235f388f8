import { JSON_TEXT, JSONB, type JsonType } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Vector, valuesOf } from "../../columns/vector.ts";
import { type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { asJsonb, jsonWriter, memberWriter } from "../text/json/to-json.ts";
import { collecting, type GroupedRows } from "./collector.ts";
import { byGroup } from "./states.ts";

/** Writes each row with `write`, and lists a group's rows between two brackets. */
function listing(
  { types }: Call,
  result: JsonType,
  write: (first: Value, second: Value) => string,
  [open, close]: [string, string],
): AggregateOverload {
  const conclude = ({ groupCount, offsets, columns }: GroupedRows): Vector => {
    const [firsts, seconds] = columns.map((column) => valuesOf(column));
    const items = firsts.map((first, row) => write(first, seconds?.[row]));
    return byGroup(result, groupCount, (group) => {
      if (offsets[group] === offsets[group + 1]) return null;
      const json = open + items.slice(offsets[group], offsets[group + 1]).join(", ") + close;
      return result.json === "jsonb" ? asJsonb(json) : json;
    });
  };
  return collecting({ parameters: types, result, handlesNulls: true, kept: [...types.keys()], conclude });
}

function resolveArray(call: Call, result: JsonType): AggregateOverload | null {
  const { types, context } = call;
  return types.length === 1 ? listing(call, result, jsonWriter(types[0], context), ["[", "]"]) : null;
}

function resolveObject(call: Call, result: JsonType): AggregateOverload | null {
  const { types, context } = call;
  const write = types.length === 2 ? memberWriter(types[0], types[1], context) : null;
  return write && listing(call, result, write, ["{ ", " }"]);
}

const PAIRS = "VALUES ('b', 1), ('a', NULL) AS t(k, v)";

export const jsonAggregates: readonly SqlFunction[] = [
  aggregate({
    name: "json_agg",
    syntax: "json_agg(value [ORDER BY ...])",
    description: "A JSON array of the values, NULLs included.",
    example: [`SELECT json_agg(v) FROM ${PAIRS}`, "[1, null]"],
    resolve: (call) => resolveArray(call, JSON_TEXT),
  }),
  aggregate({
    name: "jsonb_agg",
    syntax: "jsonb_agg(value [ORDER BY ...])",
    description: "Like json_agg, giving JSONB.",
    example: [`SELECT jsonb_agg(k) FROM ${PAIRS}`, '["b", "a"]'],
    resolve: (call) => resolveArray(call, JSONB),
  }),
  aggregate({
    name: "json_object_agg",
    syntax: "json_object_agg(key, value [ORDER BY ...])",
    description: "A JSON object with a member for each row. A NULL key is an error.",
    example: [`SELECT json_object_agg(k, v) FROM ${PAIRS}`, '{ "b" : 1, "a" : null }'],
    resolve: (call) => resolveObject(call, JSON_TEXT),
  }),
  aggregate({
    name: "jsonb_object_agg",
    syntax: "jsonb_object_agg(key, value [ORDER BY ...])",
    description: "Like json_object_agg, giving JSONB. Of keys that repeat, the last counts.",
    example: [`SELECT jsonb_object_agg(k, v) FROM ${PAIRS}`, '{"a": null, "b": 1}'],
    resolve: (call) => resolveObject(call, JSONB),
  }),
];
