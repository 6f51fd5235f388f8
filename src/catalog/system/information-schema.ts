import { findPostgresType, postgresTypeOf } from "../../columns/postgres-types.ts";
import { TEMPORARY_NAMESPACE } from "../../functions/system/directory.ts";
import { TABLE_WRITES } from "../../functions/system/privileges.ts";
import { formatType, measuresOf } from "../../functions/system/type-names.ts";
import type { TableColumn } from "../entries.ts";
import type { Row, SystemRelation } from "./declaration.ts";
import { columnTypeOf, keyKind, viewDefinition } from "./descriptions.ts";
import type { Inventory, Key, Relation } from "./inventory.ts";
import { COLLATIONS } from "./numbers.ts";
import { viewSources } from "./objects.ts";
import { routines } from "./routines.ts";

const yesOrNo = (holds: boolean): string => (holds ? "YES" : "NO");

const listed = ({ relations }: Inventory): Relation[] => relations.filter(({ kind }) => kind !== "i");

function tableName({ namespace, name }: Relation, { facts }: Inventory): Row {
  return { table_catalog: facts.database, table_schema: namespace.name, table_name: name };
}

function constraintName(table: Relation, name: string, inventory: Inventory): Row {
  return {
    constraint_catalog: inventory.facts.database,
    constraint_schema: table.namespace.name,
    constraint_name: name,
    ...tableName(table, inventory),
  };
}

function tableRow(relation: Relation, inventory: Inventory): Row {
  const { namespace, kind, entry } = relation;
  return {
    ...tableName(relation, inventory),
    table_type: namespace.name === TEMPORARY_NAMESPACE ? "LOCAL TEMPORARY" : kind === "v" ? "VIEW" : "BASE TABLE",
    is_insertable_into: yesOrNo(entry?.kind === "table"),
    is_typed: "NO",
  };
}

function columnRows(relation: Relation, inventory: Inventory): Row[] {
  const { database } = inventory.facts;
  return inventory.columnsOf(relation).map((column, i) => {
    const { type } = column;
    const { oid, modifier } = columnTypeOf(column);
    const { name: element, oid: elementOid } = findPostgresType(oid)?.postgres ?? postgresTypeOf(type);
    const name = oid === elementOid ? element : `_${element}`;
    const measures = measuresOf(oid, modifier);
    // Spreading an object in here would make listing many columns several times slower.
    return {
      table_catalog: database,
      table_schema: relation.namespace.name,
      table_name: relation.name,
      column_name: column.name,
      ordinal_position: i + 1,
      column_default: column.default?.text,
      is_nullable: yesOrNo(!column.notNull),
      data_type: type.kind === "array" ? "ARRAY" : formatType(oid),
      character_maximum_length: measures.char_max_length,
      character_octet_length: measures.char_octet_length,
      numeric_precision: measures.numeric_precision,
      numeric_precision_radix: measures.numeric_precision_radix,
      numeric_scale: measures.numeric_scale,
      datetime_precision: measures.datetime_precision,
      udt_catalog: database,
      udt_schema: "pg_catalog",
      udt_name: name,
      dtd_identifier: String(i + 1),
      is_self_referencing: "NO",
      is_identity: "NO",
      identity_cycle: "NO",
      is_generated: "NEVER",
      is_updatable: yesOrNo(relation.entry?.kind === "table"),
    };
  });
}

/** The standard counts each NOT NULL as a check. */
function notNullRows(inventory: Inventory): Row[] {
  return inventory.tables.flatMap((table) =>
    table.entry.fields.flatMap(({ name, notNull }: TableColumn, i) => {
      if (!notNull) return [];
      const constraint = constraintName(table, `${table.namespace.oid}_${table.oid}_${i + 1}_not_null`, inventory);
      return [{ ...constraint, constraint_type: "CHECK", check_clause: `${name} IS NOT NULL` }];
    }),
  );
}

const keyRow = (key: Key, inventory: Inventory): Row => ({
  ...constraintName(key.table, key.name, inventory),
  constraint_type: keyKind(key),
  nulls_distinct: key.primary ? null : "YES",
});

const keyRows = (inventory: Inventory): Row[] => inventory.keys.map((key) => keyRow(key, inventory));

const keyColumnRows = (inventory: Inventory): Row[] =>
  inventory.keys.flatMap((key) =>
    key.fields.map(({ name }, i) => ({ ...keyRow(key, inventory), column_name: name, ordinal_position: i + 1 })),
  );

/** An admin sees what everyone may do, and anyone else what they may do themselves. */
function privilegeRows(inventory: Inventory, relations: readonly Relation[]): Row[] {
  const { roles, owner, facts } = inventory;
  const grants = roles
    .filter(({ name }) => facts.isAdmin || name === facts.user)
    .flatMap(({ name, isAdmin }) =>
      ["SELECT", ...(isAdmin ? TABLE_WRITES : [])].map((privilege) => ({
        grantor: owner,
        grantee: name,
        privilege_type: privilege,
        is_grantable: yesOrNo(isAdmin),
        with_hierarchy: yesOrNo(privilege === "SELECT"),
      })),
    );
  return relations.flatMap((relation) => grants.map((grant) => ({ ...grant, ...tableName(relation, inventory) })));
}

const tablePrivilegeRows = (inventory: Inventory): Row[] =>
  privilegeRows(inventory, [...inventory.tables, ...inventory.views]);

const columnPrivilegeRows = (inventory: Inventory): Row[] =>
  [...inventory.tables, ...inventory.views].flatMap((relation) =>
    privilegeRows(inventory, [relation])
      .filter(({ privilege_type }) => !/^(DELETE|TRUNCATE|TRIGGER)$/.test(privilege_type as string))
      .flatMap((row) => inventory.columnsOf(relation).map(({ name }) => ({ ...row, column_name: name }))),
  );

const routineRows = ({ facts: { database } }: Inventory): Row[] =>
  routines().map(({ oid, schema, name, declaration }) => ({
    specific_catalog: database,
    specific_schema: schema,
    specific_name: `${name}_${oid}`,
    routine_catalog: database,
    routine_schema: schema,
    routine_name: name,
    routine_type: declaration?.kind === "aggregate" || declaration?.kind === "window" ? null : "FUNCTION",
    data_type: '"any"',
    routine_body: "EXTERNAL",
    external_language: "INTERNAL",
    security_type: "INVOKER",
  }));

export const informationSchema: readonly SystemRelation[] = [
  {
    name: "information_schema_catalog_name",
    columns: "catalog_name",
    rows: ({ facts }) => [{ catalog_name: facts.database }],
  },
  {
    name: "schemata",
    columns: `catalog_name schema_name schema_owner default_character_set_catalog default_character_set_schema
      default_character_set_name sql_path:varchar`,
    rows: ({ namespaces, facts, owner }) =>
      namespaces.map(({ name }) => ({ catalog_name: facts.database, schema_name: name, schema_owner: owner })),
  },
  {
    name: "tables",
    columns: `table_catalog table_schema table_name table_type:varchar self_referencing_column_name
      reference_generation:varchar user_defined_type_catalog user_defined_type_schema user_defined_type_name
      is_insertable_into:varchar is_typed:varchar commit_action:varchar`,
    rows: (inventory) => listed(inventory).map((relation) => tableRow(relation, inventory)),
  },
  {
    name: "columns",
    columns: `table_catalog table_schema table_name column_name ordinal_position:int4 column_default:varchar
      is_nullable:varchar data_type:varchar character_maximum_length:int4 character_octet_length:int4
      numeric_precision:int4 numeric_precision_radix:int4 numeric_scale:int4 datetime_precision:int4
      interval_type:varchar interval_precision:int4 character_set_catalog character_set_schema character_set_name
      collation_catalog collation_schema collation_name domain_catalog domain_schema domain_name udt_catalog
      udt_schema udt_name scope_catalog scope_schema scope_name maximum_cardinality:int4 dtd_identifier
      is_self_referencing:varchar is_identity:varchar identity_generation:varchar identity_start:varchar
      identity_increment:varchar identity_maximum:varchar identity_minimum:varchar identity_cycle:varchar
      is_generated:varchar generation_expression:varchar is_updatable:varchar`,
    rows: (inventory) => listed(inventory).flatMap((relation) => columnRows(relation, inventory)),
    sources: (inventory) => [inventory.facts.database, ...inventory.shape()],
  },
  {
    name: "views",
    columns: `table_catalog table_schema table_name view_definition:varchar check_option:varchar is_updatable:varchar
      is_insertable_into:varchar is_trigger_updatable:varchar is_trigger_deletable:varchar
      is_trigger_insertable_into:varchar`,
    rows: (inventory) =>
      inventory.relations
        .filter(({ kind }) => kind === "v")
        .map((view) => ({
          ...tableName(view, inventory),
          view_definition: view.entry?.kind === "view" ? viewDefinition(view.entry) : null,
          check_option: "NONE",
          is_updatable: "NO",
          is_insertable_into: "NO",
          is_trigger_updatable: "NO",
          is_trigger_deletable: "NO",
          is_trigger_insertable_into: "NO",
        })),
  },
  {
    name: "view_table_usage",
    columns: "view_catalog view_schema view_name table_catalog table_schema table_name",
    rows: (inventory) =>
      viewSources(inventory).map(([view, source]) => ({
        view_catalog: inventory.facts.database,
        view_schema: view.namespace.name,
        view_name: view.name,
        ...tableName(source, inventory),
      })),
  },
  {
    name: "table_constraints",
    columns: `constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name
      constraint_type:varchar is_deferrable:varchar initially_deferred:varchar enforced:varchar
      nulls_distinct:varchar`,
    rows: (inventory) =>
      [...keyRows(inventory), ...notNullRows(inventory)].map((row) => ({
        ...row,
        is_deferrable: "NO",
        initially_deferred: "NO",
        enforced: "YES",
      })),
  },
  {
    name: "check_constraints",
    columns: "constraint_catalog constraint_schema constraint_name check_clause:varchar",
    rows: notNullRows,
  },
  {
    name: "key_column_usage",
    columns: `constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name column_name
      ordinal_position:int4 position_in_unique_constraint:int4`,
    rows: keyColumnRows,
  },
  {
    name: "constraint_column_usage",
    columns: "table_catalog table_schema table_name column_name constraint_catalog constraint_schema constraint_name",
    rows: keyColumnRows,
  },
  {
    name: "constraint_table_usage",
    columns: "table_catalog table_schema table_name constraint_catalog constraint_schema constraint_name",
    rows: keyRows,
  },
  {
    name: "table_privileges",
    columns: `grantor grantee table_catalog table_schema table_name privilege_type:varchar is_grantable:varchar
      with_hierarchy:varchar`,
    rows: tablePrivilegeRows,
  },
  {
    name: "role_table_grants",
    columns: `grantor grantee table_catalog table_schema table_name privilege_type:varchar is_grantable:varchar
      with_hierarchy:varchar`,
    rows: tablePrivilegeRows,
  },
  {
    name: "column_privileges",
    columns: `grantor grantee table_catalog table_schema table_name column_name privilege_type:varchar
      is_grantable:varchar`,
    rows: columnPrivilegeRows,
  },
  {
    name: "role_column_grants",
    columns: `grantor grantee table_catalog table_schema table_name column_name privilege_type:varchar
      is_grantable:varchar`,
    rows: columnPrivilegeRows,
  },
  {
    name: "enabled_roles",
    columns: "role_name",
    rows: ({ roles, facts }) =>
      roles.filter(({ name }) => facts.isAdmin || name === facts.user).map(({ name }) => ({ role_name: name })),
  },
  {
    name: "routines",
    columns: `specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name
      routine_type:varchar module_catalog module_schema module_name udt_catalog udt_schema udt_name data_type:varchar
      character_maximum_length:int4 character_octet_length:int4 character_set_catalog character_set_schema
      character_set_name collation_catalog collation_schema collation_name numeric_precision:int4
      numeric_precision_radix:int4 numeric_scale:int4 datetime_precision:int4 interval_type:varchar
      interval_precision:int4 type_udt_catalog type_udt_schema type_udt_name scope_catalog scope_schema scope_name
      maximum_cardinality:int4 dtd_identifier routine_body:varchar routine_definition:varchar external_name:varchar
      external_language:varchar parameter_style:varchar is_deterministic:varchar sql_data_access:varchar
      is_null_call:varchar sql_path:varchar schema_level_routine:varchar max_dynamic_result_sets:int4
      is_user_defined_cast:varchar is_implicitly_invocable:varchar security_type:varchar to_sql_specific_catalog
      to_sql_specific_schema to_sql_specific_name as_locator:varchar created:timestamptz last_altered:timestamptz
      new_savepoint_level:varchar is_udt_dependent:varchar result_cast_from_data_type:varchar
      result_cast_as_locator:varchar result_cast_char_max_length:int4 result_cast_char_octet_length:int4
      result_cast_char_set_catalog result_cast_char_set_schema result_cast_char_set_name
      result_cast_collation_catalog result_cast_collation_schema result_cast_collation_name
      result_cast_numeric_precision:int4 result_cast_numeric_precision_radix:int4 result_cast_numeric_scale:int4
      result_cast_datetime_precision:int4 result_cast_interval_type:varchar result_cast_interval_precision:int4
      result_cast_type_udt_catalog result_cast_type_udt_schema result_cast_type_udt_name result_cast_scope_catalog
      result_cast_scope_schema result_cast_scope_name result_cast_maximum_cardinality:int4 result_cast_dtd_identifier`,
    rows: routineRows,
    sources: ({ facts }) => [facts.database],
  },
  {
    name: "character_sets",
    columns: `character_set_catalog character_set_schema character_set_name character_repertoire form_of_use
      default_collate_catalog default_collate_schema default_collate_name`,
    rows: ({ facts }) => [
      {
        character_set_name: "UTF8",
        character_repertoire: "UCS",
        form_of_use: "UTF8",
        default_collate_catalog: facts.database,
        default_collate_schema: "pg_catalog",
        default_collate_name: "C",
      },
    ],
  },
  {
    name: "collations",
    columns: "collation_catalog collation_schema collation_name pad_attribute:varchar",
    rows: ({ facts }) =>
      Object.keys(COLLATIONS).map((name) => ({
        collation_catalog: facts.database,
        collation_schema: "pg_catalog",
        collation_name: name,
        pad_attribute: "NO PAD",
      })),
  },
];
