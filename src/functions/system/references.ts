import { innermostType } from "../../columns/postgres-types.ts";
import {
  arrayOf,
  BOOLEAN,
  catalogNameOf,
  type DataType,
  INT,
  isInteger,
  isReference,
  NAME,
  OID,
  REFERENCE_NAMES,
  type ReferenceName,
  referenceOf,
  STRING,
} from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type FunctionFamily, type ScalarFunction, type ScalarOverload, scalar } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { consulting } from "./consulting.ts";
import { directoryOf } from "./directory.ts";
import type { NamedObject } from "./facts.ts";
import { formatType } from "./type-names.ts";

const kindOf = (target: DataType): ReferenceName => catalogNameOf(innermostType(target)) as ReferenceName;

function referenceCast(name: string, onMissing: "require" | "find", description: string): ScalarFunction {
  return scalar({
    name,
    syntax: onMissing === "find" ? "TRY_CAST(name AS regclass)" : "name::regclass, oid::regclass",
    description,
    example: onMissing === "find" ? ["TRY_CAST('nowhere' AS regclass)", "NULL"] : ["1259::regclass", "pg_class"],
    consult: (catalog, { target }) => target && catalog.objects(kindOf(target)),
    resolve: ({ types: [given], target, state }) => {
      if (!target) return null;
      const source = given.kind === "array" ? given.element : given;
      const isText = source.kind === "string" || source.kind === "null";
      if (!isText && !isInteger(source) && !isReference(source)) return null;
      const directory = directoryOf(kindOf(target), state as NamedObject[]);
      const convert = (value: string | number | null): Value => {
        const oid = typeof value === "string" ? (directory[onMissing](value) ?? null) : value;
        return oid === null ? null : [oid, directory.label(oid)];
      };
      const parameter = isText ? STRING : OID;
      return given.kind === "array"
        ? { parameters: [arrayOf(parameter)], result: target, apply: (items: never[]) => items.map(convert) }
        : { parameters: [parameter], result: target, apply: convert };
    },
  });
}

export const toReference = referenceCast(
  "::regclass",
  "require",
  `A relation's number, which shows as its name. The types ${REFERENCE_NAMES.slice(1).join(", ")} work alike.`,
);
export const tryToReference = referenceCast("::regclass or null", "find", "NULL if there is no such object.");

const EXAMPLE_NAMES: Record<ReferenceName, string> = {
  regclass: "pg_class",
  regtype: "integer",
  regproc: "abs",
  regprocedure: "abs",
  regnamespace: "public",
  regrole: "hunch",
};

const finders = REFERENCE_NAMES.map((kind) =>
  consulting(
    {
      name: `to_${kind}`,
      syntax: `to_${kind}(name)`,
      description: `The name as a ${kind}, or NULL if there is no such object.`,
      example: [`to_${kind}('${EXAMPLE_NAMES[kind]}')`, EXAMPLE_NAMES[kind]],
    },
    (catalog) => catalog.objects(kind),
    (objects) => {
      const directory = directoryOf(kind, objects);
      const apply = (text: string): Value => {
        const oid = directory.find(text);
        return oid !== undefined && directory.get(oid) ? [oid, directory.label(oid)] : null;
      };
      return [{ parameters: [STRING], result: referenceOf(kind), apply }];
    },
  ),
);

function visibility(noun: string, kind: ReferenceName): ScalarFunction {
  return consulting(
    {
      name: `pg_${noun}_is_visible`,
      syntax: `pg_${noun}_is_visible(oid)`,
      description: `Whether the ${noun} is found without the name of its schema.`,
      example: [`pg_${noun}_is_visible('${EXAMPLE_NAMES[kind]}'::${kind})`, "t"],
    },
    (catalog) => catalog.objects(kind),
    (objects) => {
      const directory = directoryOf(kind, objects);
      return [{ parameters: [OID], result: BOOLEAN, apply: (oid: number) => directory.get(oid)?.isVisible ?? null }];
    },
  );
}

const BUILT_IN_ONLY = ["conversion", "opclass", "operator", "opfamily", "statistics_obj"];
const TEXT_SEARCH = ["ts_config", "ts_dict", "ts_parser", "ts_template"];

export const references: FunctionFamily = {
  title: "The catalog: names and numbers",
  functions: [
    toReference,
    tryToReference,
    ...finders,
    visibility("table", "regclass"),
    visibility("type", "regtype"),
    visibility("function", "regproc"),
    scalar({
      name: "pg_collation_is_visible",
      aliases: [...BUILT_IN_ONLY, ...TEXT_SEARCH].map((noun) => `pg_${noun}_is_visible`),
      syntax: "pg_collation_is_visible(oid)",
      description: "True, because such objects exist only in pg_catalog.",
      example: ["pg_collation_is_visible(100)", "t"],
      resolve: overloads<ScalarOverload>({ parameters: [OID], result: BOOLEAN, apply: () => true }),
    }),
    scalar({
      name: "format_type",
      syntax: "format_type(oid, modifier)",
      description: "The name of a type, as in pg_attribute's atttypid and atttypmod. The modifier may be NULL.",
      example: ["format_type(1043, 14)", "character varying(10)"],
      resolve: overloads<ScalarOverload>({
        parameters: [OID, INT],
        result: STRING,
        handlesNulls: true,
        apply: (oid: number | null, modifier: number | null) =>
          oid === null ? null : (formatType(oid, modifier ?? -1) ?? (oid === 0 ? "-" : "???")),
      }),
    }),
    consulting(
      {
        name: "pg_get_userbyid",
        syntax: "pg_get_userbyid(oid)",
        description: "The name of the user with this number.",
        example: ["pg_get_userbyid(10) = current_user", "t"],
      },
      (catalog) => catalog.objects("regrole"),
      (roles) => {
        const apply = (oid: number): string => directoryOf("regrole", roles).get(oid)?.name ?? `unknown (OID=${oid})`;
        return [{ parameters: [OID], result: NAME, apply }];
      },
    ),
  ],
};
