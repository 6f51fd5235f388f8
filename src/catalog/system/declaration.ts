import { repeatValue, vectorOf } from "../../columns/build.ts";
import { allocate } from "../../columns/memory.ts";
import { postgresTypeNamed } from "../../columns/postgres-types.ts";
import type { RowGroup } from "../../columns/table.ts";
import {
  arrayOf,
  CATALOG_TYPES,
  catalogNameOf,
  type DataType,
  isNumeric,
  isReference,
  OID,
} from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import type { TableColumn } from "../entries.ts";
import type { Inventory } from "./inventory.ts";

/** Values by the names of their columns. */
export type Row = Readonly<Record<string, Value | undefined>>;

export interface SystemRelation {
  readonly name: string;
  /** PostgreSQL's fixed number for one of its tables. Absent for what is a view there. */
  readonly oid?: number;
  /**
   * `name` or `name:type` for each column. A name alone is of type `name`, and `_type` is an array.
   * A column that a row leaves out is NULL, except that in a table a number is 0, a flag false and a letter empty.
   */
  readonly columns: string;
  /** Absent if there are never any. */
  rows?(inventory: Inventory): readonly Row[];
  /** Present if the rows stay the same for as long as each of these does, so that they need not be built again. */
  sources?(inventory: Inventory): readonly unknown[];
}

/** The `sources` of a relation that never changes. */
export const NOTHING = (): readonly unknown[] => [];

function typeNamed(name: string): DataType {
  if (name.startsWith("_")) return arrayOf(typeNamed(name.slice(1)));
  return CATALOG_TYPES.get(name) ?? postgresTypeNamed(name).type;
}

function zeroOf(type: DataType): Value {
  if (isReference(type)) return [0, "-"];
  if (catalogNameOf(type) === "char") return "";
  return isNumeric(type) ? 0 : type.kind === "boolean" ? false : null;
}

const declared = new Map<SystemRelation, readonly TableColumn[]>();

export function columnsOf(relation: SystemRelation): readonly TableColumn[] {
  const columns =
    declared.get(relation) ??
    relation.columns.split(/\s+/).map((column) => {
      const [name, typeName = "name"] = column.split(":");
      const type = typeNamed(typeName);
      return { name, type, notNull: relation.oid !== undefined && (typeName === "name" || zeroOf(type) !== null) };
    });
  declared.set(relation, columns);
  return columns;
}

/** The columns that every table of PostgreSQL has, and that clients use. */
const HIDDEN_COLUMNS: readonly TableColumn[] = [
  { name: "tableoid", type: OID, isHidden: true },
  { name: "xmin", type: typeNamed("xid"), isHidden: true },
];

export function fieldsOf(relation: SystemRelation): readonly TableColumn[] {
  return relation.oid === undefined ? columnsOf(relation) : [...columnsOf(relation), ...HIDDEN_COLUMNS];
}

function build(relation: SystemRelation, rows: readonly Row[]): RowGroup[] {
  if (rows.length === 0) return [];
  const columns = fieldsOf(relation).map(({ name, type }) => {
    const omitted = relation.oid === undefined ? null : name === "tableoid" ? relation.oid : zeroOf(type);
    const values = rows.map((row) => row[name] ?? omitted);
    const isUniform = values.every((value) => value === values[0]);
    return isUniform ? repeatValue(type, values[0], rows.length, allocate) : vectorOf(type, values);
  });
  return [{ length: rows.length, columns }];
}

const lastBuilt = new Map<SystemRelation, { sources: readonly unknown[]; groups: readonly RowGroup[] }>();

export function groupsOf(relation: SystemRelation, inventory: () => Inventory): readonly RowGroup[] {
  const sources = relation.sources === NOTHING ? [] : relation.sources?.(inventory());
  const last = lastBuilt.get(relation);
  if (last && sources?.length === last.sources.length && sources.every((source, i) => source === last.sources[i]))
    return last.groups;
  const groups = build(relation, relation.rows?.(inventory()) ?? []);
  if (sources) lastBuilt.set(relation, { sources, groups });
  return groups;
}
