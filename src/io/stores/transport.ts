// The one way out to a store. The SDKs build, sign and read requests, but never send them, so where a request may go,
// how long it may take and how often it is tried are decided here, alike for all of them.
import { setTimeout as sleep } from "node:timers/promises";

export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
}

export interface HttpReply {
  readonly status: number;
  /** By names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

/** Sends a request once, and gives whatever comes back. */
export type Exchange = (request: HttpRequest, timeoutSeconds: number, signal?: AbortSignal) => Promise<HttpReply>;
/** Gives only a reply that tells of success. */
export type Transport = (request: HttpRequest, signal?: AbortSignal) => Promise<HttpReply>;

/** A word of the reply that is safe to show. Its sentences are not: they may repeat a key id or a signature. */
const wordOf = (text = ""): string | undefined => (/^[a-z][a-z\d-]{0,63}$/i.test(text) ? text : undefined);

/** The store answered, and not with success. */
export class Refusal extends Error {
  readonly status: number;
  /** The store's own name for it, such as NoSuchBucket. */
  readonly reason?: string;
  /** Where S3 says that the bucket is. */
  readonly region?: string;

  constructor({ status, headers, body }: HttpReply) {
    super(`HTTP ${status}`);
    this.status = status;
    this.reason = wordOf(headers["x-ms-error-code"] ?? /<Code>(\w+)</.exec(body.toString("utf8", 0, 4096))?.[1]);
    this.region = wordOf(headers["x-amz-bucket-region"]);
  }
}

/** No whole answer came. The message says why, in a word or a few. */
export class Unreachable extends Error {}

const ATTEMPTS = 4;
const FIRST_PAUSE_MILLISECONDS = 100;
const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504]);

/** `origins` are all that it will contact. A redirect is a refusal like any other. */
export function createTransport(origins: readonly string[], timeoutSeconds: number, exchange: Exchange): Transport {
  return async (request, signal) => {
    if (!origins.includes(new URL(request.url).origin)) throw new Unreachable("the request was for another host");
    for (let attempt = 1; ; attempt++) {
      try {
        const reply = await exchange(request, timeoutSeconds, signal);
        if (reply.status < 300) return reply;
        throw new Refusal(reply);
      } catch (error) {
        const mayPass = error instanceof Refusal ? PASSING_STATUSES.has(error.status) : error instanceof Unreachable;
        if (!mayPass || attempt === ATTEMPTS) throw error;
      }
      await sleep(FIRST_PAUSE_MILLISECONDS * 3 ** (attempt - 1) * (1 + Math.random()), undefined, { signal });
    }
  };
}
