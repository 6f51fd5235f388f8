import { SqlError, SqlState } from "../../columns/errors.ts";
import { arrayOf, BOOLEAN, childTypes, type DataType, type MapType, mapOf, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { listVector, type StructVector, type Vector } from "../../columns/vector.ts";
import { commonTypeOf } from "../coercion.ts";
import { type Documented, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { choose } from "../overloads.ts";
import { memoize } from "../text/memoize.ts";
import { allMatches, compileRegex } from "../text/regex.ts";
import { asMap, type Entry, elementOf, finderOf, mapChecker } from "./elements.ts";
import { lookupType } from "./subscripts.ts";

const map = scalar({
  name: "map",
  syntax: "map(key, value, ...)",
  description: "A map of these entries. A key that is NULL or repeated is an error.",
  example: ["map('a', 1, 'b', 2)", '{"a":1,"b":2}'],
  resolve: (call) => {
    const [key, value] = [0, 1].map((side) =>
      commonTypeOf(
        call.types.filter((_, i) => i % 2 === side),
        call.context.dialect,
      ),
    );
    if (!key || !value || key.kind === "map" || call.types.length % 2 !== 0) return null;
    const check = mapChecker(key, call);
    const apply = (...args: Value[]): Value => {
      const entries: Entry[] = [];
      for (let i = 0; i < args.length; i += 2) entries.push([args[i], args[i + 1]]);
      return check(entries);
    };
    const parameters = call.types.map((_, i) => (i % 2 === 0 ? key : value));
    return { parameters, result: mapOf(key, value), handlesNulls: true, apply };
  },
});

/** An array of one field of the entries, or of the entries whole. */
function mapPart(documented: Documented, typeOf: (map: MapType) => DataType, field?: 0 | 1): SqlFunction {
  const apply = (entries: Entry[]): Value => (field === undefined ? entries : entries.map((entry) => entry[field]));
  const vectorized = ([list]: readonly (Vector | null)[]): Vector | null => {
    if (list?.encoding !== "list") return null;
    return field === undefined
      ? list
      : listVector(list.offsets, (list.items as StructVector).fields[field], list.nulls);
  };
  return scalar({
    ...documented,
    resolve: ({ types }) => {
      const type = types.length === 1 ? asMap(types[0]) : null;
      return type && { parameters: [type], result: arrayOf(typeOf(type)), apply, vectorized };
    },
  });
}

const mapFromArrays = scalar({
  name: "map_from_arrays",
  syntax: "map_from_arrays(keys, values)",
  description: "A map that pairs the elements of two arrays of the same length.",
  example: ["map_from_arrays(array('a', 'b'), array(1, 2))", '{"a":1,"b":2}'],
  resolve: (call) => {
    const [key, value] = call.types.map(elementOf);
    if (!key || !value || key.kind === "map" || call.types.length !== 2) return null;
    const check = mapChecker(key, call);
    const apply = (keys: Value[], values: Value[]): Value => {
      if (keys.length === values.length) return check(keys.map((item, i) => [item, values[i]]));
      const message = `a map needs as many keys as values, not ${keys.length} and ${values.length}`;
      throw new SqlError(SqlState.invalidParameterValue, message);
    };
    return { parameters: call.types, result: mapOf(key, value), apply };
  },
});

const mapFromEntries = scalar({
  name: "map_from_entries",
  syntax: "map_from_entries(structs)",
  description: "A map from an array of structs of a key and a value. NULL if one of them is NULL.",
  example: ["map_from_entries(array(struct('a', 1)))", '{"a":1}'],
  resolve: (call) => {
    const entry = elementOf(call.types[0]);
    if (entry?.kind !== "struct" || entry.fields.length !== 2 || call.types.length !== 1) return null;
    const [key, value] = childTypes(entry);
    const check = mapChecker(key, call);
    const apply = (entries: (Entry | null)[]): Value =>
      entries.every((item) => item !== null) ? check(entries) : null;
    return { parameters: call.types, result: mapOf(key, value), apply };
  },
});

const mapConcat = scalar({
  name: "map_concat",
  syntax: "map_concat(map, ...)",
  description: "A map of the entries of all the maps. A repeated key is an error.",
  example: ["map_concat(map('a', 1), map('b', 2))", '{"a":1,"b":2}'],
  resolve: (call) => {
    const type = asMap(commonTypeOf(call.types) ?? undefined);
    if (!type) return null;
    const check = mapChecker(type.key, call);
    return { parameters: call.types.map(() => type), result: type, apply: (...maps: Entry[][]) => check(maps.flat()) };
  },
});

const mapContainsKey = scalar({
  name: "map_contains_key",
  syntax: "map_contains_key(map, key)",
  description: "Whether the map has the key.",
  example: ["map_contains_key(map('a', NULL), 'a')", "t"],
  resolve: ({ types }) => {
    const type = types.length === 2 ? asMap(types[0]) : null;
    const key = type && lookupType(type.key, types[1]);
    if (!key) return null;
    const find = finderOf(key);
    const keyOf = (entry: Entry): Value => entry[0];
    const apply = (entries: Entry[], wanted: Value): Value => find(entries.map(keyOf), wanted) >= 0;
    return { parameters: [mapOf(key, type.value), key], result: BOOLEAN, apply };
  },
});

const delimiter = memoize((pattern) => compileRegex(pattern, "hive"));

function splitEntry(text: string, between: string): Entry {
  const match = delimiter(between).find(text, 0, 0);
  return match ? [text.slice(0, match[0]), text.slice(match[1])] : [text, null];
}

const strToMap = scalar({
  name: "str_to_map",
  syntax: "str_to_map(text [, between_entries [, between_key_and_value]])",
  description: "A map read from text. The delimiters are regular expressions, by default a comma and a colon.",
  example: ["str_to_map('size=L;gift', ';', '=')", '{"size":"L","gift":null}'],
  resolve: (call) => {
    const check = mapChecker(STRING, call);
    const apply = (text: string, betweenEntries = ",", between = ":"): Value => {
      const matches = allMatches(delimiter(betweenEntries), text, 0, 0).filter(([, end]) => end > 0);
      const starts = [0, ...matches.map(([, end]) => end)];
      return check(starts.map((start, i) => splitEntry(text.slice(start, matches[i]?.[0]), between)));
    };
    const parameters = [STRING, STRING, STRING];
    return choose<ScalarOverload>(call, [{ parameters, optional: 2, result: mapOf(STRING, STRING), apply }]);
  },
});

export const maps: SqlFunction[] = [
  map,
  mapPart(
    {
      name: "map_keys",
      syntax: "map_keys(map)",
      description: "An array of the keys.",
      example: ["map_keys(map('a', 1, 'b', 2))", "{a,b}"],
    },
    (type) => type.key,
    0,
  ),
  mapPart(
    {
      name: "map_values",
      syntax: "map_values(map)",
      description: "An array of the values.",
      example: ["map_values(map('a', 1, 'b', 2))", "{1,2}"],
    },
    (type) => type.value,
    1,
  ),
  mapPart(
    {
      name: "map_entries",
      syntax: "map_entries(map)",
      description: "An array of structs with the fields key and value.",
      example: ["map_entries(map('a', 1))[0]", '{"key":"a","value":1}'],
    },
    (type) => childTypes(type)[0],
  ),
  mapFromArrays,
  mapFromEntries,
  mapConcat,
  mapContainsKey,
  strToMap,
];
