import { countRows } from "../../columns/table.ts";
import { TEMPORARY_NAMESPACE } from "../../functions/system/directory.ts";
import { keyOf } from "../catalog.ts";
import type { Row, SystemRelation } from "./declaration.ts";
import { columnTypeOf, indexDefinition, viewDefinition } from "./descriptions.ts";
import type { Inventory, Key, Relation, Table, View } from "./inventory.ts";
import { ACCESS_METHODS, CATALOGS, OWNER, TABLESPACES } from "./numbers.ts";
import { routines } from "./routines.ts";
import { operatorClassOf, STORAGE } from "./types-and-functions.ts";

// The relations of pg_catalog that describe schemas, tables, views and keys.

const hasKeys = ({ entry }: Relation): boolean => entry?.kind === "table" && entry.keys.length > 0;

function classRow(relation: Relation, inventory: Inventory): Row {
  const { oid, namespace, name, kind, entry, key } = relation;
  const table = key?.table.entry ?? entry;
  return {
    oid,
    relname: name,
    relnamespace: namespace.oid,
    relowner: OWNER,
    relam: { r: ACCESS_METHODS.heap, i: ACCESS_METHODS.btree, v: 0 }[kind],
    reltuples: table?.kind === "table" ? Math.fround(countRows(table.groups)) : -1,
    relhasindex: hasKeys(relation),
    relpersistence: namespace.name === TEMPORARY_NAMESPACE ? "t" : "p",
    relkind: kind,
    relnatts: inventory.columnsOf(relation, false).length,
    relhasrules: entry?.kind === "view",
    relispopulated: true,
    relreplident: entry?.kind === "table" ? "d" : "n",
  };
}

function attributeRows(relation: Relation, inventory: Inventory): Row[] {
  return inventory.columnsOf(relation).map((column, i) => {
    const { oid, size, modifier } = columnTypeOf(column);
    const storage = STORAGE.get(oid);
    return {
      attrelid: relation.oid,
      attname: column.name,
      atttypid: oid,
      attstattarget: -1,
      attlen: size,
      attnum: i + 1,
      attndims: column.type.kind === "array" && relation.kind === "r" ? 1 : 0,
      attcacheoff: -1,
      atttypmod: modifier,
      attbyval: storage?.isByValue,
      attalign: storage?.alignment,
      attstorage: storage?.strategy,
      attnotnull: column.notNull,
      atthasdef: column.default !== undefined,
      attislocal: true,
      attcollation: storage?.collation,
    };
  });
}

const positionsOf = ({ columns }: Key): number[] => columns.map((index) => index + 1);

function indexRow(key: Key): Row {
  const types = key.fields.map((field) => columnTypeOf(field).oid);
  return {
    indexrelid: key.indexOid,
    indrelid: key.table.oid,
    indnatts: key.columns.length,
    indnkeyatts: key.columns.length,
    indisunique: true,
    indisprimary: key.primary,
    indimmediate: true,
    indisvalid: true,
    indisready: true,
    indislive: true,
    indkey: positionsOf(key),
    indcollation: types.map((type) => STORAGE.get(type)?.collation ?? 0),
    indclass: types.map(operatorClassOf),
    indoption: types.map(() => 0),
  };
}

function constraintRow(key: Key): Row {
  return {
    oid: key.constraintOid,
    conname: key.name,
    connamespace: key.table.namespace.oid,
    contype: key.primary ? "p" : "u",
    convalidated: true,
    conrelid: key.table.oid,
    conindid: key.indexOid,
    confupdtype: " ",
    confdeltype: " ",
    confmatchtype: " ",
    conislocal: true,
    connoinherit: true,
    conkey: positionsOf(key),
  };
}

function descriptionRows({ relations, tables }: Inventory): Row[] {
  const of = (classoid: number, objoid: number, description?: string, objsubid = 0): Row[] =>
    description === undefined ? [] : [{ objoid, classoid, objsubid, description }];
  return [
    ...relations.flatMap((relation) => of(CATALOGS.pg_class, relation.oid, relation.entry?.comment)),
    ...tables.flatMap(({ oid, entry }) =>
      entry.fields.flatMap(({ comment }, i) => of(CATALOGS.pg_class, oid, comment, i + 1)),
    ),
    ...routines().flatMap(({ oid, declaration }) => of(CATALOGS.pg_proc, oid, declaration?.description)),
  ];
}

/** Each view with each table or view that its own text names. */
export function viewSources({ tables, views }: Inventory): [view: View, source: Relation][] {
  const byKey = new Map([...tables, ...views].map((relation) => [keyOf(relation.entry), relation]));
  return views.flatMap((view) =>
    view.entry.dependencies.flatMap((key) => byKey.get(key) ?? []).map((source): [View, Relation] => [view, source]),
  );
}

type Address = [catalog: keyof typeof CATALOGS, oid: number, column?: number];

function dependencyRows(inventory: Inventory): Row[] {
  const { tables, views, keys, defaults } = inventory;
  const link = ([catalog, objid]: Address, deptype: string, [other, refobjid, refobjsubid]: Address): Row => ({
    classid: CATALOGS[catalog],
    objid,
    refclassid: CATALOGS[other],
    refobjid,
    refobjsubid,
    deptype,
  });
  return [
    ...[...tables, ...views].map(({ oid, namespace }) => link(["pg_class", oid], "n", ["pg_namespace", namespace.oid])),
    ...views.map(({ oid, ruleOid }) => link(["pg_rewrite", ruleOid], "i", ["pg_class", oid])),
    ...viewSources(inventory).map(([view, { oid }]) => link(["pg_rewrite", view.ruleOid], "n", ["pg_class", oid])),
    ...defaults.map(({ oid, table, position }) => link(["pg_attrdef", oid], "a", ["pg_class", table.oid, position])),
    ...keys.flatMap((key) => [
      link(["pg_class", key.indexOid], "i", ["pg_constraint", key.constraintOid]),
      ...positionsOf(key).map((at) => link(["pg_constraint", key.constraintOid], "a", ["pg_class", key.table.oid, at])),
    ]),
  ];
}

const tableName = ({ oid, namespace, name }: Table): Row => ({ relid: oid, schemaname: namespace.name, relname: name });

const tableStatistics = ({ tables }: Inventory): Row[] =>
  tables.map((table) => ({ ...tableName(table), n_live_tup: countRows(table.entry.groups), n_dead_tup: 0 }));

const indexStatistics = ({ keys }: Inventory): Row[] =>
  keys.map(({ table, indexOid, name }) => ({ ...tableName(table), indexrelid: indexOid, indexrelname: name }));

/** PostgreSQL has each of these views for all relations, for users' and for its own. The last is left empty. */
function statisticsViews(pattern: string, columns: string, rows: SystemRelation["rows"]): SystemRelation[] {
  return ["all", "user", "sys"].map((scope) => ({
    name: pattern.replace("*", scope),
    columns,
    rows: scope === "sys" ? undefined : rows,
  }));
}

export const objects: readonly SystemRelation[] = [
  {
    name: "pg_namespace",
    oid: 2615,
    columns: "oid:oid nspname nspowner:oid nspacl:_aclitem",
    rows: ({ namespaces }) => namespaces.map(({ oid, name }) => ({ oid, nspname: name, nspowner: OWNER })),
  },
  {
    name: "pg_class",
    oid: 1259,
    columns: `oid:oid relname relnamespace:oid reltype:oid reloftype:oid relowner:oid relam:oid relfilenode:oid
      reltablespace:oid relpages:int4 reltuples:float4 relallvisible:int4 reltoastrelid:oid relhasindex:bool
      relisshared:bool relpersistence:char relkind:char relnatts:int2 relchecks:int2 relhasrules:bool
      relhastriggers:bool relhassubclass:bool relrowsecurity:bool relforcerowsecurity:bool relispopulated:bool
      relreplident:char relispartition:bool relrewrite:oid relfrozenxid:xid relminmxid:xid relacl:_aclitem
      reloptions:_text relpartbound:pg_node_tree`,
    rows: (inventory) => inventory.relations.map((relation) => classRow(relation, inventory)),
  },
  {
    name: "pg_attribute",
    oid: 1249,
    columns: `attrelid:oid attname atttypid:oid attstattarget:int4 attlen:int2 attnum:int2 attndims:int4
      attcacheoff:int4 atttypmod:int4 attbyval:bool attalign:char attstorage:char attcompression:char attnotnull:bool
      atthasdef:bool atthasmissing:bool attidentity:char attgenerated:char attisdropped:bool attislocal:bool
      attinhcount:int4 attcollation:oid attacl:_aclitem attoptions:_text attfdwoptions:_text attmissingval:_text`,
    rows: (inventory) => inventory.relations.flatMap((relation) => attributeRows(relation, inventory)),
    sources: (inventory) => inventory.shape(),
  },
  {
    name: "pg_attrdef",
    oid: 2604,
    columns: "oid:oid adrelid:oid adnum:int2 adbin:pg_node_tree",
    rows: ({ defaults }) =>
      defaults.map(({ oid, table, position, text }) => ({ oid, adrelid: table.oid, adnum: position, adbin: text })),
  },
  {
    name: "pg_index",
    oid: 2610,
    columns: `indexrelid:oid indrelid:oid indnatts:int2 indnkeyatts:int2 indisunique:bool indnullsnotdistinct:bool
      indisprimary:bool indisexclusion:bool indimmediate:bool indisclustered:bool indisvalid:bool indcheckxmin:bool
      indisready:bool indislive:bool indisreplident:bool indkey:int2vector indcollation:oidvector indclass:oidvector
      indoption:int2vector indexprs:pg_node_tree indpred:pg_node_tree`,
    rows: ({ keys }) => keys.map(indexRow),
  },
  {
    name: "pg_constraint",
    oid: 2606,
    columns: `oid:oid conname connamespace:oid contype:char condeferrable:bool condeferred:bool convalidated:bool
      conrelid:oid contypid:oid conindid:oid conparentid:oid confrelid:oid confupdtype:char confdeltype:char
      confmatchtype:char conislocal:bool coninhcount:int4 connoinherit:bool conkey:_int2 confkey:_int2 conpfeqop:_oid
      conppeqop:_oid conffeqop:_oid confdelsetcols:_int2 conexclop:_oid conbin:pg_node_tree`,
    rows: ({ keys }) => keys.map(constraintRow),
  },
  {
    name: "pg_description",
    oid: 2609,
    columns: "objoid:oid classoid:oid objsubid:int4 description:text",
    rows: descriptionRows,
  },
  {
    name: "pg_depend",
    oid: 2608,
    columns: "classid:oid objid:oid objsubid:int4 refclassid:oid refobjid:oid refobjsubid:int4 deptype:char",
    rows: dependencyRows,
  },
  {
    name: "pg_rewrite",
    oid: 2618,
    columns: `oid:oid rulename ev_class:oid ev_type:char ev_enabled:char is_instead:bool ev_qual:pg_node_tree
      ev_action:pg_node_tree`,
    rows: ({ views }) =>
      views.map(({ oid, ruleOid, entry }) => ({
        oid: ruleOid,
        rulename: "_RETURN",
        ev_class: oid,
        ev_type: "1",
        ev_enabled: "O",
        is_instead: true,
        ev_qual: "<>",
        ev_action: viewDefinition(entry),
      })),
  },
  {
    name: "pg_am",
    oid: 2601,
    columns: "oid:oid amname amhandler:regproc amtype:char",
    rows: () =>
      Object.entries(ACCESS_METHODS).map(([amname, oid]) => ({ oid, amname, amtype: amname === "heap" ? "t" : "i" })),
  },
  {
    name: "pg_tablespace",
    oid: 1213,
    columns: "oid:oid spcname spcowner:oid spcacl:_aclitem spcoptions:_text",
    rows: () => Object.entries(TABLESPACES).map(([spcname, oid]) => ({ oid, spcname, spcowner: OWNER })),
  },
  {
    name: "pg_tables",
    columns: `schemaname tablename tableowner tablespace hasindexes:bool hasrules:bool hastriggers:bool
      rowsecurity:bool`,
    rows: ({ relations, owner }) =>
      relations
        .filter(({ kind }) => kind === "r")
        .map((table) => ({
          schemaname: table.namespace.name,
          tablename: table.name,
          tableowner: owner,
          hasindexes: hasKeys(table),
          hasrules: false,
          hastriggers: false,
          rowsecurity: false,
        })),
  },
  {
    name: "pg_views",
    columns: "schemaname viewname viewowner definition:text",
    rows: ({ relations, owner }) =>
      relations
        .filter(({ kind }) => kind === "v")
        .map(({ namespace, name, entry }) => ({
          schemaname: namespace.name,
          viewname: name,
          viewowner: owner,
          definition: entry?.kind === "view" ? viewDefinition(entry) : null,
        })),
  },
  {
    name: "pg_indexes",
    columns: "schemaname tablename indexname tablespace indexdef:text",
    rows: ({ keys }) =>
      keys.map((key) => ({
        schemaname: key.table.namespace.name,
        tablename: key.table.name,
        indexname: key.name,
        indexdef: indexDefinition(key),
      })),
  },
  ...statisticsViews(
    "pg_stat_*_tables",
    `relid:oid schemaname relname seq_scan:int8 seq_tup_read:int8 idx_scan:int8 idx_tup_fetch:int8
      n_tup_ins:int8 n_tup_upd:int8 n_tup_del:int8 n_tup_hot_upd:int8 n_live_tup:int8 n_dead_tup:int8
      n_mod_since_analyze:int8 n_ins_since_vacuum:int8 last_vacuum:timestamptz last_autovacuum:timestamptz
      last_analyze:timestamptz last_autoanalyze:timestamptz vacuum_count:int8 autovacuum_count:int8
      analyze_count:int8 autoanalyze_count:int8`,
    tableStatistics,
  ),
  ...statisticsViews(
    "pg_stat_*_indexes",
    `relid:oid indexrelid:oid schemaname relname indexrelname idx_scan:int8 idx_tup_read:int8
      idx_tup_fetch:int8`,
    indexStatistics,
  ),
  ...statisticsViews(
    "pg_statio_*_tables",
    `relid:oid schemaname relname heap_blks_read:int8 heap_blks_hit:int8 idx_blks_read:int8
      idx_blks_hit:int8 toast_blks_read:int8 toast_blks_hit:int8 tidx_blks_read:int8 tidx_blks_hit:int8`,
    ({ tables }) => tables.map(tableName),
  ),
  ...statisticsViews(
    "pg_statio_*_indexes",
    "relid:oid indexrelid:oid schemaname relname indexrelname idx_blks_read:int8 idx_blks_hit:int8",
    indexStatistics,
  ),
];
