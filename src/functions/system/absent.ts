import {
  arrayOf,
  BOOLEAN,
  CATALOG_TYPES,
  type DataType,
  type Field,
  INT,
  OID,
  referenceOf,
  STRING,
} from "../../columns/types.ts";
import {
  type FunctionFamily,
  type GeneratorOverload,
  generator,
  type ScalarOverload,
  type SqlFunction,
  scalar,
} from "../declaration.ts";
import { overloads } from "../overloads.ts";

// Clients ask about partitions, triggers, sequences and the like before they know that there are none.

const ACL = arrayOf(CATALOG_TYPES.get("aclitem") as DataType);

function answering(
  answer: null | false,
  result: DataType,
  [name, ...aliases]: string[],
  parameters: readonly string[],
  reason: string,
): SqlFunction {
  return scalar({
    name,
    aliases,
    syntax: `${name}(${parameters.join(", ")})`,
    description: `${answer === null ? "NULL" : "False"}, because ${reason}.`,
    example: [`${name}(${parameters.map(() => 0).join(", ")})`, answer === null ? "NULL" : "f"],
    // One more argument, such as `pretty`, would change nothing.
    resolve: ({ types }) =>
      [0, 1].includes(types.length - parameters.length)
        ? { parameters: types.map((type) => (type.kind === "null" ? STRING : type)), result, apply: () => answer }
        : null,
  });
}

function noRows(name: string, parameter: DataType, fields: readonly Field[], reason: string): SqlFunction {
  return generator({
    name,
    syntax: `${name}(${parameter === ACL ? "acl" : "relation"})`,
    description: `No rows, because ${reason}.`,
    example: [`SELECT count(*) FROM ${name}(NULL)`, "0"],
    resolve: overloads<GeneratorOverload>({ parameters: [parameter], fields, apply: () => [] }),
  });
}

const DEFINITIONS = ["partkeydef", "partition_constraintdef", "triggerdef", "functiondef", "function_sqlbody"];
const STATISTICS = ["statisticsobjdef", "statisticsobjdef_columns"];
const NO_GRANTS = "privileges are not granted object by object";
const NO_PARTITIONS = "no table is partitioned";

export const absent: FunctionFamily = {
  title: "The catalog: what Hunch lacks",
  functions: [
    answering(
      null,
      STRING,
      [...DEFINITIONS, ...STATISTICS].map((subject) => `pg_get_${subject}`),
      ["oid"],
      "there are no partitions, triggers, extended statistics or functions written in SQL",
    ),
    answering(null, STRING, ["pg_get_serial_sequence"], ["table", "column"], "there are no sequences"),
    answering(null, STRING, ["pg_relation_filepath"], ["relation"], "no relation has a file of its own"),
    answering(
      null,
      OID,
      ["pg_relation_filenode", "pg_partition_root"],
      ["relation"],
      "there are no such files or partitions",
    ),
    answering(
      null,
      STRING,
      ["inet_server_addr", "inet_client_addr"],
      [],
      "there is no type for addresses; pg_stat_activity has the client's as text",
    ),
    answering(
      null,
      INT,
      ["inet_server_port", "inet_client_port"],
      [],
      "PostgreSQL gives no port where it gives no address",
    ),
    answering(false, BOOLEAN, ["pg_is_wal_replay_paused"], [], "there is no log to replay"),
    answering(null, ACL, ["acldefault"], ["kind", "owner"], NO_GRANTS),
    answering(
      false,
      BOOLEAN,
      ["pg_relation_is_publishable", "row_security_active"],
      ["relation"],
      "there are no publications or row policies",
    ),
    answering(false, BOOLEAN, ["pg_is_other_temp_schema"], ["oid"], "no session sees the temporary schema of another"),
    answering(false, BOOLEAN, ["pg_is_in_recovery"], [], "no server is a standby"),
    scalar({
      name: "pg_tablespace_location",
      syntax: "pg_tablespace_location(oid)",
      description: "Empty, as it is for PostgreSQL's own tablespaces.",
      example: ["length(pg_tablespace_location(1663))", "0"],
      resolve: overloads<ScalarOverload>({ parameters: [OID], result: STRING, apply: () => "" }),
    }),
    noRows("pg_partition_ancestors", STRING, [{ name: "relid", type: referenceOf("regclass") }], NO_PARTITIONS),
    noRows(
      "pg_partition_tree",
      STRING,
      [
        { name: "relid", type: referenceOf("regclass") },
        { name: "parentrelid", type: referenceOf("regclass") },
        { name: "isleaf", type: BOOLEAN },
        { name: "level", type: INT },
      ],
      NO_PARTITIONS,
    ),
    noRows(
      "aclexplode",
      ACL,
      [
        { name: "grantor", type: OID },
        { name: "grantee", type: OID },
        { name: "privilege_type", type: STRING },
        { name: "is_grantable", type: BOOLEAN },
      ],
      NO_GRANTS,
    ),
  ],
};
