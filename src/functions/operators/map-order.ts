import { childTypes, type DataType } from "../../columns/types.ts";
import { compareValues, type Value } from "../../columns/value.ts";
import { scalar } from "../declaration.ts";

export function containsMap(type: DataType): boolean {
  return type.kind === "map" || childTypes(type).some(containsMap);
}

/** Gives a function that puts the entries of every map within a value in the order of their keys. */
export function mapSorter(type: DataType): (value: Value) => Value {
  if (!containsMap(type)) return (value) => value;
  const sorters = childTypes(type).map(mapSorter);
  return (value) => {
    if (value === null) return null;
    const parts = (value as Value[]).map((part, i) => sorters[type.kind === "struct" ? i : 0](part));
    return type.kind === "map" ? parts.sort(compareValues) : parts;
  };
}

export const sortMaps = scalar({
  name: "map_sort",
  syntax: "map_sort(value)",
  description:
    "The value with the entries of every map in it ordered by key. Maps are compared and grouped in this form.",
  example: ["map_sort(map('b', 1, 'a', 2))", '{"a":2,"b":1}'],
  resolve: ({ types }) =>
    types.length === 1 ? { parameters: types, result: types[0], apply: mapSorter(types[0]) } : null,
});
