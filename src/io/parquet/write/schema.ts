// The schema that we write. Every field is optional, but for the key of a map.
import { SqlError, SqlState } from "../../../columns/errors.ts";
import { type DataType, type DecimalType, type Field, jsonFormOf, typeName } from "../../../columns/types.ts";
import { Converted } from "../annotations.ts";
import { MOST_DEPTH, Physical, Repetition, type SchemaElement } from "../metadata.ts";

export type Storage = Omit<SchemaElement, "name"> & { readonly type: number };

/** The names that the format gives to the levels inside lists and maps. */
export const LIST_PATH = ["list", "element"] as const;
export const MAP_ENTRY = "key_value";

function decimalStorage({ precision, scale }: DecimalType): Storage {
  const annotation = {
    convertedType: Converted.decimal,
    precision,
    scale,
    logicalType: { decimal: { precision, scale } },
  };
  if (precision > 18) return { type: Physical.fixed, typeLength: 16, ...annotation };
  return { type: precision > 9 ? Physical.int64 : Physical.int32, ...annotation };
}

function smallIntegerStorage(bitWidth: number, convertedType: number): Storage {
  return { type: Physical.int32, convertedType, logicalType: { integer: { bitWidth, isSigned: true } } };
}

/** Undefined for a type that is nested, or that Parquet cannot hold. */
export function storageOf(type: DataType): Storage | undefined {
  switch (type.kind) {
    case "null":
      return { type: Physical.int32, logicalType: { unknown: {} } };
    case "boolean":
      return { type: Physical.boolean };
    case "tinyint":
      return smallIntegerStorage(8, Converted.int8);
    case "smallint":
      return smallIntegerStorage(16, Converted.int16);
    case "int":
      return { type: Physical.int32 };
    case "bigint":
      return { type: Physical.int64 };
    case "real":
      return { type: Physical.float };
    case "double":
      return { type: Physical.double };
    case "decimal":
      return decimalStorage(type);
    case "date":
      return { type: Physical.int32, convertedType: Converted.date, logicalType: { date: {} } };
    case "timestamp":
    case "timestamptz": {
      const timestamp = { isAdjustedToUTC: type.kind === "timestamptz", unit: { micros: {} } };
      return { type: Physical.int64, convertedType: Converted.timestampMicros, logicalType: { timestamp } };
    }
    case "string":
      if (jsonFormOf(type)) return { type: Physical.bytes, convertedType: Converted.json, logicalType: { json: {} } };
      return { type: Physical.bytes, convertedType: Converted.utf8, logicalType: { string: {} } };
    case "binary":
      return { type: Physical.bytes };
    default:
      return undefined;
  }
}

function elementsOfColumn(column: Field): SchemaElement[] {
  const refuse = (what: string, hint?: string): SqlError =>
    new SqlError(SqlState.featureNotSupported, `column "${column.name}" cannot be written as Parquet: ${what}`, {
      hint,
    });

  function elementsOf({ name, type }: Field, depth: number, repetition: number = Repetition.optional): SchemaElement[] {
    if (depth > MOST_DEPTH) throw refuse("it is nested too deeply");
    if (type.kind === "array") {
      return [
        { name, repetition, numChildren: 1, convertedType: Converted.list, logicalType: { list: {} } },
        { name: LIST_PATH[0], repetition: Repetition.repeated, numChildren: 1 },
        ...elementsOf({ name: LIST_PATH[1], type: type.element }, depth + 2),
      ];
    }
    if (type.kind === "map") {
      return [
        { name, repetition, numChildren: 1, convertedType: Converted.map, logicalType: { map: {} } },
        { name: MAP_ENTRY, repetition: Repetition.repeated, numChildren: 2 },
        ...elementsOf({ name: "key", type: type.key }, depth + 2, Repetition.required),
        ...elementsOf({ name: "value", type: type.value }, depth + 2),
      ];
    }
    if (type.kind === "struct" && type.fields.length > 0) {
      const { fields } = type;
      if (new Set(fields.map((field) => field.name)).size < fields.length)
        throw refuse("a struct repeats a field's name");
      return [
        { name, repetition, numChildren: fields.length },
        ...fields.flatMap((field) => elementsOf(field, depth + 1)),
      ];
    }
    const storage = storageOf(type);
    if (!storage) throw refuse(`the format has no type that holds every ${typeName(type)}`, "Cast it to STRING.");
    return [{ name, repetition, ...storage }];
  }

  return elementsOf(column, 1);
}

export function schemaOf(fields: readonly Field[]): SchemaElement[] {
  return [{ name: "schema", numChildren: fields.length }, ...fields.flatMap(elementsOfColumn)];
}
