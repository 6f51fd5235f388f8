import { describe, expect, it } from "vitest";
import { rowsOf } from "../../columns/table.ts";
import { INT } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import type { Entry } from "../entries.ts";
import type { SessionFacts } from "../session-facts.ts";
import { Numbering } from "./numbers.ts";
import { SystemCatalog, systemRelationNames } from "./system-catalog.ts";

const VERIFIER = "SCRAM-SHA-256$4096:c2FsdA==$a2V5:a2V5";

const ENTRIES: Entry[] = [
  { kind: "schema", schema: "", name: "public" },
  { kind: "user", schema: "", name: "reader", isAdmin: false, verifier: VERIFIER, settings: { dialect: "postgres" } },
  { kind: "user", schema: "", name: "admin", isAdmin: true, verifier: VERIFIER, settings: {} },
  { kind: "table", schema: "public", name: "t_pkey", fields: [{ name: "a", type: INT }], keys: [], groups: [] },
  {
    kind: "table",
    schema: "public",
    name: "t",
    fields: [{ name: "a", type: INT }],
    keys: [{ primary: true, columns: [0] }],
    groups: [],
  },
];

const FACTS: SessionFacts = {
  processId: 7,
  user: "reader",
  isAdmin: false,
  database: "reports",
  serverStartedAt: 0,
  settings: () => [],
  activity: () => [],
  preparedStatements: () => [{ name: "p", text: "SELECT $1", preparedAt: 0, parameterTypes: [INT], isFromSql: true }],
  cursors: () => [],
};

const catalog = new SystemCatalog({ entries: ENTRIES, facts: FACTS, searchPath: ["public"], viewColumns: () => [] });

function select(schema: string, name: string, ...columns: string[]): Value[][] {
  const { fields, groups } = catalog.relation({ schema, name });
  return rowsOf(groups).map((row) => columns.map((column) => row[fields.findIndex((field) => field.name === column)]));
}

describe("the system catalog", () => {
  it("shows no verifier in any relation", () => {
    for (const schema of ["pg_catalog", "information_schema"]) {
      for (const name of systemRelationNames(schema))
        expect(rowsOf(catalog.relation({ schema, name }).groups).join(), name).not.toContain("SCRAM");
    }
  });

  it("lists users, with the first admin as the owner", () => {
    expect(select("pg_catalog", "pg_roles", "rolname", "rolsuper", "rolconfig")).toEqual([
      ["reader", false, ["dialect=postgres"]],
      ["admin", true, null],
    ]);
    expect(select("information_schema", "schemata", "schema_name", "schema_owner")).toContainEqual(["public", "admin"]);
  });

  it("grants a user who is no admin only SELECT", () => {
    expect(select("information_schema", "table_privileges", "grantee", "table_name", "privilege_type")).toEqual([
      ["reader", "t_pkey", "SELECT"],
      ["reader", "t", "SELECT"],
    ]);
  });

  it("lists the database that was connected to", () => {
    expect(select("pg_catalog", "pg_database", "datname").flat()).toEqual(["hunch", "pg", "reports"]);
  });

  it("gives parameters' types as references", () => {
    expect(select("pg_catalog", "pg_prepared_statements", "parameter_types")).toEqual([[[[23, "integer"]]]]);
  });

  it("names a key differently from every table", () => {
    expect(select("pg_catalog", "pg_constraint", "conname")).toEqual([["t_pkey1"]]);
  });

  it("gives no two objects one number", () => {
    const oids = ["pg_class", "pg_proc", "pg_type", "pg_namespace", "pg_constraint", "pg_opclass"].flatMap((name) =>
      select("pg_catalog", name, "oid").flat(),
    );
    expect(new Set(oids).size).toBe(oids.length);
    const numbering = new Numbering();
    expect(numbering.next("alike")).toBe(numbering.next("alike") - 1);
  });
});
