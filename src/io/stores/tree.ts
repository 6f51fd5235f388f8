// A store has only keys. This lists those that one path could name, and shows them as folders and files.
import { SqlError, SqlState } from "../../columns/errors.ts";
import type { DataFile } from "../data-file.ts";
import { type FileTree, MOST_VISITED, type Place } from "../listing.ts";
import { asFolder, hasDotNames, type ObjectUrl } from "./connections.ts";
import { DENIED, ignoring, isRefusal } from "./failures.ts";
import type { Bucket, ListRequest, Page, StoredObject } from "./store.ts";

/** All the pages of a listing, as one. */
export async function listAll(bucket: Bucket, request: ListRequest, signal: AbortSignal): Promise<Page> {
  const [objects, folders]: [StoredObject[], string[]] = [[], []];
  let token: string | undefined;
  do {
    const page = await bucket.list({ ...request, token }, signal);
    if (page.next !== undefined && page.next === token) throw new TypeError("the listing does not advance");
    for (const object of page.objects) if (object.key.startsWith(request.prefix)) objects.push(object);
    for (const folder of page.folders) folders.push(folder);
    if (objects.length + folders.length > MOST_VISITED) {
      const message = `more than ${MOST_VISITED} objects begin with "${request.prefix}"`;
      throw new SqlError(SqlState.programLimitExceeded, message, { hint: "Name a folder further down." });
    }
    token = page.next;
  } while (token !== undefined);
  return { objects, folders };
}

export function fileOfObject(name: string, { key, size, etag }: StoredObject, connection: string): DataFile {
  return { name, size, realPath: key, version: etag, connection };
}

/** A pattern such as `*.csv` is for the files of one folder, beside which there may be any amount of other data. */
const isForOneFolder = (pattern: string): boolean => /^[^/]*\.\w+$/.test(pattern) && !pattern.includes("**");

export class ObjectTree implements FileTree {
  private readonly bucket: Bucket;
  private readonly url: ObjectUrl;
  private readonly connection: string;
  private readonly signal: AbortSignal;
  private readonly objects = new Map<string, StoredObject>();
  /** The names in each folder, by its key and a slash. */
  private readonly folders = new Map<string, Set<string>>();
  /** The folders that a shallow listing has only named. */
  private readonly unlisted = new Set<string>();
  private exploration?: Promise<void>;

  constructor(bucket: Bucket, url: ObjectUrl, connection: string, signal: AbortSignal) {
    this.bucket = bucket;
    this.url = url;
    this.connection = connection;
    this.signal = signal;
  }

  async find(path: string): Promise<Place | undefined> {
    this.exploration ??= this.explore();
    await this.exploration;
    const key = this.keyOf(path);
    const [object, isFolder] = [this.objects.get(key), this.folders.has(asFolder(key))];
    // Data Lake Storage and Hadoop mark a folder with an empty object of its name.
    if (isFolder && !object?.size) return { kind: "folder", identity: asFolder(key) };
    if (!object) return undefined;
    if (isFolder) throw new SqlError(SqlState.wrongObjectType, `"${path}" is both an object and a folder`);
    if (hasDotNames(key)) throw new SqlError(SqlState.invalidParameterValue, `"${path}" has . or .. as a name`);
    return { kind: "file", file: fileOfObject(path, object, this.connection) };
  }

  async namesIn(path: string): Promise<string[]> {
    const folder = asFolder(this.keyOf(path));
    if (this.unlisted.delete(folder)) await this.list({ prefix: folder });
    const names = this.folders.get(folder) ?? new Set();
    if (!names.has("")) return [...names];
    throw new SqlError(SqlState.invalidParameterValue, `an object in "${path}" has two slashes in a row in its key`);
  }

  async explainMissing(path: string): Promise<SqlError> {
    return new SqlError(SqlState.undefinedFile, `file "${path}" does not exist`);
  }

  private keyOf(path: string): string {
    return path.slice(this.url.root.length);
  }

  /** One object takes one request, and no right to list. A folder or a glob takes one more for each page. */
  private async explore(): Promise<void> {
    const { key } = this.url;
    let denial: unknown;
    const described = asFolder(key) === key ? undefined : this.bucket.describe(key, this.signal);
    const object = await described?.catch((error) => {
      // A key that is no object's may be denied to someone who may read all that is below it. The listing also
      // has words for a bad request, which the answer to this one lacks.
      if (isRefusal(error, 400, ...DENIED)) denial = error;
      else ignoring(404)(error);
    });
    if (object) {
      this.objects.set(key, object);
      if (object.size === 0) await this.list({ prefix: asFolder(key) }).catch(ignoring(...DENIED));
      return;
    }
    const wildcard = key.search(/[*?[{]/);
    if (wildcard < 0) await this.list({ prefix: asFolder(key) });
    else await this.list({ prefix: key.slice(0, wildcard), isShallow: isForOneFolder(key.slice(wildcard)) });
    if (denial && this.folders.size === 0) throw denial;
  }

  private async list(request: ListRequest): Promise<void> {
    const { objects, folders } = await listAll(this.bucket, request, this.signal);
    for (const folder of folders) {
      this.unlisted.add(folder);
      this.addNames(folder);
    }
    for (const object of objects) {
      if (!object.key.endsWith("/")) this.objects.set(object.key, object);
      this.addNames(object.key);
    }
  }

  private addNames(key: string): void {
    const names = key.split("/");
    let folder = "";
    for (const [level, name] of names.entries()) {
      const known = this.folders.get(folder) ?? new Set();
      this.folders.set(folder, known);
      if (name !== "" || level < names.length - 1) known.add(name);
      folder += `${name}/`;
    }
  }
}
