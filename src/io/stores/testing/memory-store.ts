import { createHash } from "node:crypto";
import type { Exchange, HttpReply, HttpRequest } from "../transport.ts";

const PAGE_SIZE = 2;

export const replyOf = (status: number, body: string | Buffer = "", headers = {}): HttpReply => ({
  status,
  headers,
  body: Buffer.from(body),
});

const etagOf = (bytes: Buffer): string => `"${createHash("md5").update(bytes).digest("hex")}"`;
const tag = (name: string, content: unknown): string => `<${name}>${content}</${name}>`;

/** Enough of S3 for one bucket in path style. It stands in for the network, so nothing is sent. */
export class MemoryStore {
  readonly objects = new Map<string, Buffer>();
  /** The parts of the unfinished ones, by key. */
  readonly uploads = new Map<string, Buffer[]>();
  requests: HttpRequest[] = [];
  /** May answer in the store's place. */
  intercept?: (request: HttpRequest, signal?: AbortSignal) => HttpReply | undefined | Promise<HttpReply | undefined>;

  readonly exchange: Exchange = async (request, _, signal) => {
    this.requests.push(request);
    return (await this.intercept?.(request, signal)) ?? this.answer(request);
  };

  put(key: string, content: string): void {
    this.objects.set(key, Buffer.from(content));
  }

  private answer({ method, url, headers, body = "" }: HttpRequest): HttpReply {
    const { pathname, searchParams: query } = new URL(url);
    const key = decodeURIComponent(pathname.split("/").slice(2).join("/"));
    const [object, parts] = [this.objects.get(key), this.uploads.get(key) ?? []];
    if (query.has("list-type")) return this.list(query);
    if (query.has("uploads")) {
      this.uploads.set(key, []);
      return replyOf(200, tag("InitiateMultipartUploadResult", tag("UploadId", "id")));
    }
    if (query.has("partNumber")) {
      parts[Number(query.get("partNumber")) - 1] = Buffer.from(body);
      return replyOf(200, "", { etag: '"part"' });
    }
    if (method === "DELETE") {
      (query.has("uploadId") ? this.uploads : this.objects).delete(key);
      return replyOf(204);
    }
    if (method === "PUT" || method === "POST") {
      if (object && headers["if-none-match"]) return replyOf(412);
      this.objects.set(key, method === "PUT" ? Buffer.from(body) : Buffer.concat(parts));
      this.uploads.delete(key);
      return replyOf(200, method === "PUT" ? "" : tag("CompleteMultipartUploadResult", ""));
    }
    if (!object) return replyOf(404);
    const etag = etagOf(object);
    if (method === "HEAD") return replyOf(200, "", { etag, "content-length": String(object.length) });
    const [first, last] = headers.range.slice("bytes=".length).split("-").map(Number);
    return headers["if-match"] === etag ? replyOf(206, object.subarray(first, last + 1), { etag }) : replyOf(412);
  }

  private list(query: URLSearchParams): HttpReply {
    const [prefix, start] = [query.get("prefix") ?? "", Number(query.get("continuation-token"))];
    const entries = new Set<string>();
    for (const key of [...this.objects.keys()].filter((each) => each.startsWith(prefix)).sort()) {
      const [bytes, slash] = [this.objects.get(key) as Buffer, key.indexOf("/", prefix.length)];
      entries.add(
        query.has("delimiter") && slash >= 0
          ? tag("CommonPrefixes", tag("Prefix", key.slice(0, slash + 1)))
          : tag("Contents", tag("Key", key) + tag("Size", bytes.length) + tag("ETag", etagOf(bytes))),
      );
    }
    const end = start + PAGE_SIZE;
    const more = tag("IsTruncated", end < entries.size) + tag("NextContinuationToken", end);
    return replyOf(200, tag("ListBucketResult", [...entries].slice(start, end).join("") + more));
  }
}
