// What a kind of object store provides. Its declaration is light; its SDK is loaded when a statement first needs it.
import type { OptionDeclarations, OptionValues } from "../../columns/options.ts";
import type { Transport } from "./transport.ts";

export interface Address {
  /** Empty for a store without accounts. */
  readonly account: string;
  /** Or container. */
  readonly bucket: string;
  /** As it was written: nothing in it is an escape. */
  readonly key: string;
}

export interface StoredObject {
  readonly key: string;
  readonly size: number;
  /** Without quotes. */
  readonly etag: string;
}

export interface ListRequest {
  readonly prefix: string;
  /** Then what lies beyond the next slash is given as a folder. */
  readonly isShallow?: boolean;
  readonly limit?: number;
  readonly token?: string;
}

export interface Page {
  readonly objects: readonly StoredObject[];
  /** Each ends with a slash. */
  readonly folders: readonly string[];
  /** Absent on the last page. */
  readonly next?: string;
}

export interface Commit {
  /** Without it, the store itself refuses to replace an object. */
  readonly overwrite: boolean;
  readonly signal?: AbortSignal;
}

/** An object in the making, which nobody sees until it is complete. */
export interface Upload {
  /** Gives what `complete` needs to know of the part. */
  addPart(index: number, bytes: Buffer, signal: AbortSignal): Promise<string>;
  complete(parts: readonly string[], commit: Commit): Promise<unknown>;
  discard(): Promise<unknown>;
}

/** Each method is one request. It fails with what the transport throws. */
export interface Bucket {
  describe(key: string, signal: AbortSignal): Promise<StoredObject>;
  list(request: ListRequest, signal: AbortSignal): Promise<Page>;
  /** Asks for the version with this ETag, and says which it got. */
  read(
    object: Pick<StoredObject, "key" | "etag">,
    offset: number,
    length: number,
    signal: AbortSignal,
  ): Promise<{ bytes: Uint8Array; etag: string }>;
  put(key: string, bytes: Buffer, commit: Commit): Promise<unknown>;
  startUpload(key: string): Promise<Upload>;
  remove(key: string): Promise<unknown>;
}

export interface StoreKind<Options extends OptionDeclarations = OptionDeclarations> {
  readonly name: string;
  readonly description: string;
  readonly schemes: readonly string[];
  /** What a path looks like, for hints. */
  readonly example: string;
  readonly options: Options;
  /** The options whose values are never shown. */
  readonly secrets: readonly (keyof Options & string)[];
  /** Reads what stands between `://` and the key. Undefined if it is not valid. */
  parseAuthority(authority: string): Omit<Address, "key"> | undefined;
  /** The one account whose paths the connection serves. */
  accountOf(options: OptionValues<Options>): string;
  /** What is wrong with the options taken together, if anything. */
  faultOf(options: OptionValues<Options>): string | undefined;
  /** The origins to which requests for the bucket may go. */
  originsOf(options: OptionValues<Options>, bucket: string): string[];
  open(options: OptionValues<Options>, bucket: string, transport: Transport): Promise<Bucket>;
}

/** Checks a kind against its options, and then forgets their types. */
export function defineStore<Options extends OptionDeclarations>(kind: StoreKind<Options>): StoreKind {
  return kind as unknown as StoreKind;
}

/** Listings and headers differ in whether they quote an ETag. */
export function bareEtag(etag: string | undefined): string {
  if (!etag) throw new TypeError("the store gave no ETag");
  return etag.replace(/^"|"$/g, "");
}
