import type { RowGroup } from "../columns/table.ts";
import { textFormatter } from "../columns/text.ts";
import { type DataType, type Field, isDatetime, isReference } from "../columns/types.ts";
import type { Value } from "../columns/value.ts";
import { valuesOf } from "../columns/vector.ts";

/** A row of a result, by column name. */
export type Row = Record<string, unknown>;

type Convert = (value: Value) => unknown;

/** A name that is taken gets `_2`, `_3`, …, since an object could hold only one of the values. */
function distinctNames(fields: readonly Field[]): string[] {
  const given = new Set(fields.map(({ name }) => name));
  const used = new Set<string>();
  return fields.map(({ name }) => {
    let unique = name;
    for (let copy = 2; used.has(unique) || (unique !== name && given.has(unique)); copy++) unique = `${name}_${copy}`;
    used.add(unique);
    return unique;
  });
}

function objectMaker(fields: readonly Field[], timeZone: string): (valueAt: (field: number) => Value) => Row {
  const names = distinctNames(fields);
  const converters = fields.map(({ type }) => converter(type, timeZone));
  return (valueAt) => Object.fromEntries(names.map((name, i) => [name, converters[i](valueAt(i))]));
}

/** What JavaScript cannot hold exactly (decimals, dates, times and intervals) comes as text. */
function converter(type: DataType, timeZone: string): Convert {
  let convert: Convert;
  if (isReference(type)) convert = textFormatter(type, timeZone);
  else if (type.kind === "array") {
    const element = converter(type.element, timeZone);
    convert = (items) => (items as Value[]).map(element);
  } else if (type.kind === "map") {
    const [key, item] = [converter(type.key, timeZone), converter(type.value, timeZone)];
    convert = (pairs) => new Map((pairs as Value[][]).map((pair) => [key(pair[0]), item(pair[1])]));
  } else if (type.kind === "struct") {
    const make = objectMaker(type.fields, timeZone);
    convert = (values) => make((field) => (values as Value[])[field]);
  } else if (type.kind === "decimal" || type.kind === "interval" || isDatetime(type))
    convert = textFormatter(type, timeZone);
  else return (value) => value;
  return (value) => (value === null ? null : convert(value));
}

export function rowReader(
  fields: readonly Field[],
  timeZone: string,
): { names: string[]; read(group: RowGroup): Row[] } {
  const make = objectMaker(fields, timeZone);
  const read = (group: RowGroup): Row[] => {
    const columns = group.columns.map(valuesOf);
    return Array.from({ length: group.length }, (_, row) => make((field) => columns[field][row]));
  };
  return { names: distinctNames(fields), read };
}
