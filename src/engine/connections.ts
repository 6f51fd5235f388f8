import type { ConnectionEntry, Entry } from "../catalog/entries.ts";
import type { OptionDeclarations } from "../columns/options.ts";
import { faultOfConnection, storeKinds } from "../io/stores/connections.ts";

/** What may follow USING in CREATE CONNECTION. */
export interface ConnectionKind {
  readonly name: string;
  readonly description: string;
  readonly options: OptionDeclarations;
  /** The options whose values are never shown. */
  readonly secrets: readonly string[];
  /** What is wrong with the options taken together, if anything. It quotes none of them. */
  faultOf(options: ConnectionEntry["options"]): string | undefined;
}

export const connectionKinds: readonly ConnectionKind[] = storeKinds.map((kind) => ({
  ...kind,
  faultOf: (options) => faultOfConnection(kind, options),
}));

export const connectionsOf = (catalog: { all(): Entry[] }): ConnectionEntry[] =>
  catalog.all().filter((entry) => entry.kind === "connection");
