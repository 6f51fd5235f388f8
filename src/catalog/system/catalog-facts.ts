import { POSTGRES_TYPES } from "../../columns/postgres-types.ts";
import type { ReferenceName } from "../../columns/types.ts";
import type { CatalogFacts, NamedObject, TextTopic } from "../../functions/system/facts.ts";
import { PSEUDO_TYPES } from "../../functions/system/type-names.ts";
import type { SessionFacts } from "../session-facts.ts";
import { indexDefinition, keyColumns, keyKind, ruleDefinition, sizeOf, viewDefinition } from "./descriptions.ts";
import type { Inventory } from "./inventory.ts";
import { argumentsOf, givesRows, routines } from "./routines.ts";

const visible = ({ oid, name, schema = "" }: { oid: number; name: string; schema?: string }): NamedObject => ({
  oid,
  schema,
  name,
  isVisible: true,
});

function objectsOf(kind: ReferenceName, inventory: () => Inventory): NamedObject[] {
  switch (kind) {
    case "regclass":
      return inventory().namedRelations();
    case "regnamespace":
      return inventory().namespaces.map(visible);
    case "regrole":
      return inventory().roles.map(visible);
    case "regtype":
      return [
        ...POSTGRES_TYPES.flatMap(({ name, oid, arrayOid }) => [
          { name, oid },
          ...(arrayOid ? [{ name: `_${name}`, oid: arrayOid }] : []),
        ]),
        ...Object.entries(PSEUDO_TYPES).map(([name, oid]) => ({ name, oid })),
      ].map(visible);
    default:
      // Every function answers to pg_catalog too.
      return routines().map(({ oid, name }) => visible({ oid, name, schema: "pg_catalog" }));
  }
}

function textsOf(topic: TextTopic, { relations, views, keys }: Inventory): [number, string | undefined][] {
  switch (topic) {
    case "view":
      return views.map(({ oid, entry }) => [oid, viewDefinition(entry)]);
    case "rule":
      return views.map((view) => [view.ruleOid, ruleDefinition(view)]);
    case "constraint":
      return keys.map((key) => [key.constraintOid, `${keyKind(key)} (${keyColumns(key).join(", ")})`]);
    case "function arguments":
      return routines().map((routine) => [routine.oid, argumentsOf(routine)]);
    case "function result":
      return routines().map((routine) => [routine.oid, givesRows(routine) ? "SETOF record" : '"any"']);
    case "comment":
      return [
        ...relations.map((relation): [number, string | undefined] => [relation.oid, relation.entry?.comment]),
        ...routines().map(({ oid, declaration }): [number, string | undefined] => [oid, declaration?.description]),
      ];
  }
}

/** Each answer is made once, so that all calls of a statement share it, on the way to a worker too. */
export function catalogFactsOf(facts: SessionFacts, inventory: () => Inventory): CatalogFacts {
  const answers = new Map<string, unknown>();
  const once = <T>(question: string, answer: () => T): T => {
    if (!answers.has(question)) answers.set(question, answer());
    return answers.get(question) as T;
  };
  const objects = (kind: ReferenceName): NamedObject[] => once(kind, () => objectsOf(kind, inventory));
  return {
    objects,
    texts: (topic) =>
      once(
        topic,
        () => new Map(textsOf(topic, inventory()).filter((pair): pair is [number, string] => pair[1] !== undefined)),
      ),
    columnComments: () =>
      once("column comments", () => {
        const commented = inventory().tables.filter(({ entry }) => entry.fields.some(({ comment }) => comment));
        return new Map(commented.map(({ oid, entry }) => [oid, entry.fields.map(({ comment }) => comment)]));
      }),
    indexes: () =>
      once(
        "indexes",
        () =>
          new Map(
            inventory().keys.map((key) => [
              key.indexOid,
              { definition: indexDefinition(key), columns: keyColumns(key) },
            ]),
          ),
      ),
    sizes: () => once("sizes", () => new Map(inventory().tables.map(({ oid, entry }) => [oid, sizeOf(entry)]))),
    roles: () => ({
      objects: objects("regrole"),
      admins: new Set(inventory().roles.flatMap(({ oid, isAdmin }) => (isAdmin ? [oid] : []))),
    }),
    settings: () => new Map(facts.settings().map(({ name, value }) => [name.toLowerCase(), value])),
    searchPath: () => ({
      all: inventory().fullPath.map(({ name }) => name),
      named: inventory().namedPath.map(({ name }) => name),
    }),
    serverStartedAt: () => facts.serverStartedAt,
  };
}
