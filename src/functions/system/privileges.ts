import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { BOOLEAN, OID, type ReferenceName, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type FunctionFamily, type ScalarFunction, scalar } from "../declaration.ts";
import { directoryOf } from "./directory.ts";
import type { NamedObject, Roles } from "./facts.ts";

interface Question {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The arguments that say what is asked about. */
  readonly subject: readonly string[];
  /** Absent where every name will do. */
  readonly kind?: ReferenceName;
  readonly forAnyone: readonly string[];
  readonly forAdmins: readonly string[];
  readonly example: string;
}

interface State {
  readonly roles: Roles;
  readonly objects: readonly NamedObject[];
}

function holds({ forAnyone, forAdmins }: Question, privilege: string, isAdmin: boolean): boolean {
  const [name, grantOption] = privilege
    .trim()
    .toUpperCase()
    .split(/ WITH (?:GRANT|ADMIN) (?=OPTION$)/);
  if (forAnyone.includes(name) || forAdmins.includes(name))
    return isAdmin || (forAnyone.includes(name) && !grantOption);
  throw new SqlError(SqlState.invalidParameterValue, `${quoteForMessage(privilege.trim())} is not a privilege here`, {
    hint: `The privileges are ${[...forAnyone, ...forAdmins].join(", ")}.`,
  });
}

function privilegeFunction(question: Question): ScalarFunction {
  const { name, aliases, subject, kind, forAnyone, forAdmins, example } = question;
  const others = forAnyone.length > 0 ? `others have ${forAnyone.join(", ")}` : "others only for themselves";
  return scalar({
    name,
    aliases,
    syntax: `${name}([user,] ${subject.join(", ")}, privileges)`,
    description: `Whether the user has any of the privileges. An admin has them all; ${others}.`,
    example: [`${name}(${example}, '${[...forAnyone, ...forAdmins][0]}')`, "t"],
    consult: (catalog): State => ({ roles: catalog.roles(), objects: kind ? catalog.objects(kind) : [] }),
    resolve: ({ types, context, state }) => {
      const namesUser = types.length === subject.length + 2;
      if (!namesUser && types.length !== subject.length + 1) return null;
      const { roles, objects } = state as State;
      const apply = (...args: (string | number)[]): Value => {
        const [user, object] = namesUser ? args : [context.user, ...args];
        const users = directoryOf("regrole", roles.objects);
        const role = typeof user === "number" ? user : user === "public" ? 0 : users.requireNamed(user);
        const directory = kind && directoryOf(kind, objects);
        const isWrittenAsSql = kind !== "regnamespace" && kind !== "regrole";
        const oid =
          typeof object === "number" ? object : directory?.[isWrittenAsSql ? "require" : "requireNamed"](object);
        if (directory && !directory.get(oid as number)) return null;
        const isAdmin = roles.admins.has(role) || (kind === "regrole" && oid === role);
        return String(args.at(-1))
          .split(",")
          .map((privilege) => holds(question, privilege, isAdmin))
          .includes(true);
      };
      const parameters = types.map((type) => (type.kind === "string" || type.kind === "null" ? STRING : OID));
      return { parameters, result: BOOLEAN, apply };
    },
  });
}

const COLUMN_WRITES = ["INSERT", "UPDATE", "REFERENCES"];
export const TABLE_WRITES = [...COLUMN_WRITES, "DELETE", "TRUNCATE", "TRIGGER"];

const onRelation = { kind: "regclass", forAnyone: ["SELECT"], example: "'pg_class'" } as const;

const QUESTIONS: Question[] = [
  { name: "has_table_privilege", subject: ["table"], ...onRelation, forAdmins: [...TABLE_WRITES, "RULE"] },
  { name: "has_any_column_privilege", subject: ["table"], ...onRelation, forAdmins: COLUMN_WRITES },
  {
    name: "has_column_privilege",
    subject: ["table", "column"],
    ...onRelation,
    forAdmins: COLUMN_WRITES,
    example: "'pg_class', 'relname'",
  },
  { name: "has_sequence_privilege", subject: ["sequence"], ...onRelation, forAdmins: ["USAGE", "UPDATE"] },
  {
    name: "has_schema_privilege",
    subject: ["schema"],
    kind: "regnamespace",
    forAnyone: ["USAGE"],
    forAdmins: ["CREATE"],
    example: "'public'",
  },
  {
    name: "has_database_privilege",
    aliases: ["has_tablespace_privilege"],
    subject: ["database"],
    forAnyone: ["CONNECT"],
    forAdmins: ["CREATE", "TEMPORARY", "TEMP"],
    example: "'hunch'",
  },
  {
    name: "has_function_privilege",
    subject: ["function"],
    kind: "regprocedure",
    forAnyone: ["EXECUTE"],
    forAdmins: [],
    example: "'abs(int)'",
  },
  {
    name: "has_type_privilege",
    aliases: ["has_language_privilege", "has_server_privilege", "has_foreign_data_wrapper_privilege"],
    subject: ["type"],
    forAnyone: ["USAGE"],
    forAdmins: [],
    example: "'text'",
  },
  {
    name: "pg_has_role",
    subject: ["role"],
    kind: "regrole",
    forAnyone: [],
    forAdmins: ["MEMBER", "USAGE"],
    example: "current_user",
  },
];

export const privileges: FunctionFamily = {
  title: "The catalog: privileges",
  functions: QUESTIONS.map(privilegeFunction),
};
