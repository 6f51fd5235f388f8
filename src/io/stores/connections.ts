// From a path to the connection that serves it.
import { SqlError, SqlState } from "../../columns/errors.ts";
import { azure } from "./azure/kind.ts";
import { s3 } from "./s3/kind.ts";
import type { Address, StoreKind } from "./store.ts";

export const storeKinds: readonly StoreKind[] = [s3, azure];

export interface Connection {
  readonly name: string;
  /** The name of its kind. */
  readonly using: string;
  readonly options: Readonly<Record<string, unknown>>;
}

export interface ObjectUrl extends Address {
  readonly kind: StoreKind;
  /** All that comes before the key, as it was written, and a slash. */
  readonly root: string;
}

const LONGEST_KEY_BYTES = 1024;

/** On its way, a URL may be tidied into that of another key. Azure takes a backslash for a slash. */
export const hasDotNames = (key: string): boolean => /(^|[/\\])\.\.?($|[/\\])/.test(key);

/** Undefined for a path of no store. A path that is not valid is never quoted, as it may hold credentials. */
export function parseObjectUrl(path: string): ObjectUrl | undefined {
  const [, scheme = "", authority, key] = /^(\w+):\/\/([^/]*)\/?(.*)$/s.exec(path) ?? [];
  const kind = storeKinds.find(({ schemes }) => schemes.includes(scheme.toLowerCase()));
  if (!kind) return undefined;
  const invalid = (hint: string): SqlError =>
    new SqlError(SqlState.invalidParameterValue, `the ${scheme}:// path is not valid`, { hint });
  const place = kind.parseAuthority(authority);
  if (!place) throw invalid(`Write ${kind.example}, and give credentials with CREATE CONNECTION.`);
  if (hasDotNames(key) || /^\/|\/\/|[\p{Cc}\p{Cs}]/u.test(key))
    throw invalid("No name in it may be empty, . or .., or hold a control character.");
  if (Buffer.byteLength(key) > LONGEST_KEY_BYTES) throw invalid(`A key has at most ${LONGEST_KEY_BYTES} bytes.`);
  return { kind, root: `${scheme}://${authority}/`, ...place, key };
}

export const asFolder = (key: string): string => (key === "" || key.endsWith("/") ? key : `${key}/`);

/** With a slash at the end, so that the scope `s3://sales` does not take in `s3://sales-eu`. */
const lineOf = ({ account, bucket, key }: Address): string => asFolder(`${account}/${bucket}/${key}`);

function scopeOf(kind: StoreKind, { options }: Pick<Connection, "options">): string {
  const scope = typeof options.scope === "string" ? parseObjectUrl(options.scope) : undefined;
  return scope ? lineOf(scope) : `${kind.accountOf(options)}/`;
}

/** What is wrong with a connection's options taken together, if anything. */
export function faultOfConnection(kind: StoreKind, options: Connection["options"]): string | undefined {
  const fault = kind.faultOf(options);
  if (fault || typeof options.scope !== "string") return fault;
  const scope = parseObjectUrl(options.scope);
  if (scope?.kind !== kind) return `the scope must be a path such as ${kind.example.replace(/\/file$/, "")}`;
  return scope.account === kind.accountOf(options) ? undefined : "the scope must be in the connection's account";
}

export function chooseConnection(url: ObjectUrl, connections: readonly Connection[]): Connection {
  const { kind, root, key } = url;
  const fitting = connections
    .filter(({ using }) => using === kind.name)
    .map((connection) => ({ connection, scope: scopeOf(kind, connection) }))
    .filter(({ scope }) => lineOf(url).startsWith(scope))
    .sort((a, b) => b.scope.length - a.scope.length);
  const [best, second] = fitting;
  if (!best) {
    throw new SqlError(SqlState.undefinedObject, `no connection serves "${root}${key}"`, {
      hint: `An admin can make one with CREATE CONNECTION name USING ${kind.name} OPTIONS (...).`,
    });
  }
  if (second?.scope !== best.scope) return best.connection;
  const message = `connections "${best.connection.name}" and "${second.connection.name}" both serve "${root}${key}"`;
  throw new SqlError(SqlState.objectNotInPrerequisiteState, message, {
    hint: "Drop one of them, or give it a longer scope.",
  });
}
