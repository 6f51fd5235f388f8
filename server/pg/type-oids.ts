import { type DataType, jsonFormOf } from "../../src/columns/types.ts";

/** A type as RowDescription gives it. A size of -1 means that it varies, and a modifier of -1 that there is none. */
export interface WireType {
  oid: number;
  size: number;
  modifier: number;
}

const INT2 = { oid: 21, arrayOid: 1005, size: 2 };
const TEXT = { oid: 25, arrayOid: 1009, size: -1 };
const JSON_TEXT = { oid: 114, arrayOid: 199, size: -1 };
const JSON_TYPES = { json: JSON_TEXT, jsonb: { oid: 3802, arrayOid: 3807, size: -1 } };

const POSTGRES_TYPES: Record<Exclude<DataType["kind"], "array">, typeof TEXT> = {
  null: TEXT,
  boolean: { oid: 16, arrayOid: 1000, size: 1 },
  tinyint: INT2,
  smallint: INT2,
  int: { oid: 23, arrayOid: 1007, size: 4 },
  bigint: { oid: 20, arrayOid: 1016, size: 8 },
  real: { oid: 700, arrayOid: 1021, size: 4 },
  double: { oid: 701, arrayOid: 1022, size: 8 },
  decimal: { oid: 1700, arrayOid: 1231, size: -1 },
  string: TEXT,
  binary: { oid: 17, arrayOid: 1001, size: -1 },
  date: { oid: 1082, arrayOid: 1182, size: 4 },
  timestamp: { oid: 1114, arrayOid: 1115, size: 8 },
  timestamptz: { oid: 1184, arrayOid: 1185, size: 8 },
  interval: { oid: 1186, arrayOid: 1187, size: 16 },
  map: JSON_TEXT,
  struct: JSON_TEXT,
};

/** PostgreSQL has one array type for each element type, whatever the number of dimensions. */
export function wireTypeOf(type: DataType): WireType {
  let element = type;
  while (element.kind === "array") element = element.element;
  const json = jsonFormOf(element);
  const { oid, arrayOid, size } = json ? JSON_TYPES[json] : POSTGRES_TYPES[element.kind];
  const modifier = element.kind === "decimal" ? ((element.precision << 16) | element.scale) + 4 : -1;
  return type.kind === "array" ? { oid: arrayOid, size: -1, modifier } : { oid, size, modifier };
}
