import type { CatalogFacts } from "../../functions/system/facts.ts";
import type { ObjectName, TableEntry } from "../entries.ts";
import { catalogFactsOf } from "./catalog-facts.ts";
import { fieldsOf, groupsOf, type SystemRelation } from "./declaration.ts";
import { emptyCatalogs } from "./empty-catalogs.ts";
import { emptyStandardViews } from "./empty-standard-views.ts";
import { informationSchema } from "./information-schema.ts";
import { Inventory, type InventorySetup } from "./inventory.ts";
import { objects } from "./objects.ts";
import { sessions } from "./sessions.ts";
import { typesAndFunctions } from "./types-and-functions.ts";

const SCHEMAS: ReadonlyMap<string, readonly SystemRelation[]> = new Map([
  ["pg_catalog", [...objects, ...typesAndFunctions, ...sessions, ...emptyCatalogs]],
  ["information_schema", [...informationSchema, ...emptyStandardViews]],
]);

export const isSystemSchema = (schema: string): boolean => SCHEMAS.has(schema.toLowerCase());

export function systemRelationNames(schema: string): string[] {
  return (SCHEMAS.get(schema.toLowerCase()) ?? []).map(({ name }) => name);
}

const declarations = new Map(
  [...SCHEMAS].map(([schema, relations]) => [schema, new Map(relations.map((relation) => [relation.name, relation]))]),
);

const declarationOf = ({ schema, name }: ObjectName): SystemRelation | undefined =>
  declarations.get(schema.toLowerCase())?.get(name.toLowerCase());

export const isSystemRelation = (name: ObjectName): boolean => declarationOf(name) !== undefined;

/** pg_catalog and information_schema as one statement sees them. Nothing is worked out before it is asked for. */
export class SystemCatalog {
  readonly facts: CatalogFacts;
  private readonly setup: InventorySetup;
  private readonly built = new Map<SystemRelation, TableEntry>();
  private listed?: Inventory;

  constructor(setup: InventorySetup) {
    this.setup = setup;
    this.facts = catalogFactsOf(setup.facts, () => this.inventory);
  }

  relation(name: ObjectName): TableEntry {
    const relation = declarationOf(name) as SystemRelation;
    const table = this.built.get(relation) ?? {
      ...emptySystemRelation(name),
      groups: groupsOf(relation, () => this.inventory),
    };
    this.built.set(relation, table);
    return table;
  }

  private get inventory(): Inventory {
    this.listed ??= new Inventory(this.setup, SCHEMAS);
    return this.listed;
  }
}

/** For where only the columns matter. */
export function emptySystemRelation(name: ObjectName): TableEntry {
  const relation = declarationOf(name) as SystemRelation;
  const fields = fieldsOf(relation);
  return { kind: "table", schema: name.schema.toLowerCase(), name: relation.name, fields, keys: [], groups: [] };
}
