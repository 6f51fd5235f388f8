import { wireTypeOf } from "../../columns/postgres-types.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { sameName } from "../../columns/types.ts";
import { UTF8 } from "../../functions/system/environment.ts";
import { formatType } from "../../functions/system/type-names.ts";
import type { ActivityFact, SettingFact } from "../session-facts.ts";
import type { Row, SystemRelation } from "./declaration.ts";
import type { Inventory, Role } from "./inventory.ts";
import { OWNER, TABLESPACES } from "./numbers.ts";

// The relations of pg_catalog that describe users, databases, sessions and settings.

const HIDDEN_PASSWORD = "********";

function configOf({ settings }: Role): string[] | null {
  const config = Object.entries(settings).map(([name, value]) => `${name}=${value}`);
  return config.length > 0 ? config : null;
}

const roleRows = ({ roles }: Inventory): Row[] =>
  roles.map((role) => ({
    oid: role.oid,
    rolname: role.name,
    rolsuper: role.isAdmin,
    rolinherit: true,
    rolcreaterole: role.isAdmin,
    rolcreatedb: false,
    rolcanlogin: role.canLogIn,
    rolreplication: false,
    rolconnlimit: -1,
    rolpassword: HIDDEN_PASSWORD,
    rolbypassrls: false,
    rolconfig: configOf(role),
  }));

const userRows = ({ roles }: Inventory): Row[] =>
  roles
    .filter(({ canLogIn }) => canLogIn)
    .map((role) => ({
      usename: role.name,
      usesysid: role.oid,
      usecreatedb: false,
      usesuper: role.isAdmin,
      userepl: false,
      usebypassrls: false,
      passwd: HIDDEN_PASSWORD,
      useconfig: configOf(role),
    }));

function activityRow(activity: ActivityFact, { databases, roles }: Inventory): Row {
  return {
    datid: databases.find(({ name }) => name === activity.database)?.oid,
    datname: activity.database,
    pid: activity.processId,
    usesysid: roles.find(({ name }) => sameName(name, activity.user))?.oid,
    usename: activity.user,
    application_name: activity.applicationName,
    client_addr: activity.client?.address,
    client_port: activity.client?.port ?? -1,
    backend_start: activity.connectedAt,
    xact_start: activity.transactionStartedAt,
    query_start: activity.queryStartedAt,
    state_change: activity.stateChangedAt,
    ...(activity.state === "active" ? {} : { wait_event_type: "Client", wait_event: "ClientRead" }),
    state: activity.state,
    query: activity.query,
    backend_type: "client backend",
    progress: activity.progress,
    progress_fraction: activity.progressFraction,
  };
}

function settingRow({ name, description, value, defaultValue, resetValue, isFixed }: SettingFact): Row {
  const isFlag = /^(on|off|true|false)$/.test(defaultValue);
  return {
    name,
    setting: value,
    category: isFixed ? "Preset Options" : "Client Connection Defaults",
    short_desc: description,
    context: isFixed ? "internal" : "user",
    vartype: isFlag ? "bool" : /^\d+$/.test(defaultValue) ? "integer" : "string",
    source: value !== resetValue ? "session" : value === defaultValue ? "default" : "client",
    boot_val: defaultValue,
    reset_val: resetValue,
    pending_restart: false,
  };
}

function timeZoneRows(): Row[] {
  const now = new Date();
  const seasons = [0, 6].map((month) => Date.UTC(now.getUTCFullYear(), month));
  return [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])].map((name) => {
    const [offset, ...others] = [now.getTime(), ...seasons].map((time) => timeZoneNamed(name).offsetAt(time * 1000));
    const clock = new Date(Math.abs(offset) * 1000)
      .toISOString()
      .slice(11, 16)
      .replace(/:(00)?/, "");
    return {
      name,
      abbrev: name === "UTC" ? name : `${offset < 0 ? "-" : "+"}${clock}`,
      utc_offset: [0, offset * 1e6],
      is_dst: offset > Math.min(...others),
    };
  });
}

export const sessions: readonly SystemRelation[] = [
  {
    name: "pg_roles",
    columns: `rolname rolsuper:bool rolinherit:bool rolcreaterole:bool rolcreatedb:bool rolcanlogin:bool
      rolreplication:bool rolconnlimit:int4 rolpassword:text rolvaliduntil:timestamptz rolbypassrls:bool
      rolconfig:_text oid:oid`,
    rows: roleRows,
  },
  {
    name: "pg_authid",
    oid: 1260,
    columns: `oid:oid rolname rolsuper:bool rolinherit:bool rolcreaterole:bool rolcreatedb:bool rolcanlogin:bool
      rolreplication:bool rolbypassrls:bool rolconnlimit:int4 rolpassword:text rolvaliduntil:timestamptz`,
    rows: roleRows,
  },
  {
    name: "pg_user",
    columns: `usename usesysid:oid usecreatedb:bool usesuper:bool userepl:bool usebypassrls:bool passwd:text
      valuntil:timestamptz useconfig:_text`,
    rows: userRows,
  },
  {
    name: "pg_shadow",
    columns: `usename usesysid:oid usecreatedb:bool usesuper:bool userepl:bool usebypassrls:bool passwd:text
      valuntil:timestamptz useconfig:_text`,
    rows: userRows,
  },
  {
    name: "pg_db_role_setting",
    oid: 2964,
    columns: "setdatabase:oid setrole:oid setconfig:_text",
    rows: ({ roles }) => roles.filter(configOf).map((role) => ({ setrole: role.oid, setconfig: configOf(role) })),
  },
  {
    name: "pg_database",
    oid: 1262,
    columns: `oid:oid datname datdba:oid encoding:int4 datlocprovider:char datistemplate:bool datallowconn:bool
      datconnlimit:int4 datfrozenxid:xid datminmxid:xid dattablespace:oid datcollate:text datctype:text
      daticulocale:text datcollversion:text datacl:_aclitem`,
    rows: ({ databases }) =>
      databases.map(({ oid, name }) => ({
        oid,
        datname: name,
        datdba: OWNER,
        encoding: UTF8,
        datlocprovider: "c",
        datallowconn: true,
        datconnlimit: -1,
        dattablespace: TABLESPACES.pg_default,
        datcollate: "C",
        datctype: "C",
      })),
  },
  {
    name: "pg_stat_database",
    columns: `datid:oid datname numbackends:int4 xact_commit:int8 xact_rollback:int8 blks_read:int8 blks_hit:int8
      tup_returned:int8 tup_fetched:int8 tup_inserted:int8 tup_updated:int8 tup_deleted:int8 conflicts:int8
      temp_files:int8 temp_bytes:int8 deadlocks:int8 checksum_failures:int8 checksum_last_failure:timestamptz
      blk_read_time:float8 blk_write_time:float8 session_time:float8 active_time:float8
      idle_in_transaction_time:float8 sessions:int8 sessions_abandoned:int8 sessions_fatal:int8 sessions_killed:int8
      stats_reset:timestamptz`,
    rows: ({ databases, facts }) =>
      databases.map(({ oid, name }) => ({
        datid: oid,
        datname: name,
        numbackends: facts.activity().filter(({ database }) => database === name).length,
      })),
  },
  {
    name: "pg_stat_activity",
    columns: `datid:oid datname pid:int4 leader_pid:int4 usesysid:oid usename application_name:text client_addr:text
      client_hostname:text client_port:int4 backend_start:timestamptz xact_start:timestamptz query_start:timestamptz
      state_change:timestamptz wait_event_type:text wait_event:text state:text backend_xid:xid backend_xmin:xid
      query_id:int8 query:text backend_type:text progress:text progress_fraction:float8`,
    rows: (inventory) => inventory.facts.activity().map((activity) => activityRow(activity, inventory)),
  },
  {
    name: "pg_stat_ssl",
    columns: `pid:int4 ssl:bool version:text cipher:text bits:int4 client_dn:text client_serial:numeric
      issuer_dn:text`,
    rows: ({ facts }) =>
      facts.activity().map(({ processId, client }) => ({
        pid: processId,
        ssl: client?.tlsVersion !== undefined,
        version: client?.tlsVersion,
      })),
  },
  {
    name: "pg_settings",
    columns: `name:text setting:text unit:text category:text short_desc:text extra_desc:text context:text
      vartype:text source:text min_val:text max_val:text enumvals:_text boot_val:text reset_val:text sourcefile:text
      sourceline:int4 pending_restart:bool`,
    rows: ({ facts }) => facts.settings().map(settingRow),
  },
  {
    name: "pg_prepared_statements",
    columns: `name:text statement:text prepare_time:timestamptz parameter_types:_regtype from_sql:bool
      generic_plans:int8 custom_plans:int8`,
    rows: ({ facts }) =>
      facts.preparedStatements().map(({ name, text, preparedAt, parameterTypes, isFromSql }) => ({
        name,
        statement: text,
        prepare_time: preparedAt,
        parameter_types: parameterTypes.map(wireTypeOf).map(({ oid }) => [oid, formatType(oid) as string]),
        from_sql: isFromSql,
      })),
  },
  {
    name: "pg_cursors",
    columns: "name:text statement:text is_holdable:bool is_binary:bool is_scrollable:bool creation_time:timestamptz",
    rows: ({ facts }) =>
      facts.cursors().map(({ name, text, createdAt, isHeld, isScrollable }) => ({
        name,
        statement: text,
        is_holdable: isHeld,
        is_binary: false,
        is_scrollable: isScrollable,
        creation_time: createdAt,
      })),
  },
  // Offsets change on the hour or the half hour, and working them out takes a while.
  {
    name: "pg_timezone_names",
    columns: "name:text abbrev:text utc_offset:interval is_dst:bool",
    rows: timeZoneRows,
    sources: () => [Math.floor(Date.now() / 1_800_000)],
  },
];
