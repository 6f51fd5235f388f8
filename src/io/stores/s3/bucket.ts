import { Readable } from "node:stream";
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
  type S3ClientConfig,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { type Bucket, bareEtag, type Upload } from "../store.ts";
import type { Transport } from "../transport.ts";
import type { S3Options } from "./kind.ts";

type Settled = S3Options & { readonly endpoint: string; readonly path_style: boolean };

interface SignedRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string>;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

/** Escapes just what the signature did. */
const escaped = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

function handlerOver(transport: Transport): S3ClientConfig["requestHandler"] {
  return {
    async handle(request: SignedRequest, { abortSignal }: { abortSignal?: AbortSignal } = {}) {
      const { method, protocol, hostname, port, path, query = {}, headers, body } = request;
      const search = Object.entries(query).map(([name, value]) => `${escaped(name)}=${escaped(value)}`);
      const url = `${protocol}//${hostname}${port ? `:${port}` : ""}${path}${search.length > 0 ? "?" : ""}${search.join("&")}`;
      const reply = await transport({ method, url, headers, body }, abortSignal);
      const stream = Readable.from([reply.body], { objectMode: false });
      return { response: { statusCode: reply.status, headers: reply.headers, body: stream } };
    },
  };
}

/** Whatever is left out here, the SDK looks for in the environment, in ~/.aws and in the instance's metadata. */
function configOf(options: Settled, transport: Transport): S3ClientConfig {
  return {
    endpoint: options.endpoint,
    region: options.region,
    forcePathStyle: options.path_style,
    credentials: {
      accessKeyId: options.access_key_id ?? "",
      secretAccessKey: options.secret_access_key ?? "",
      sessionToken: options.session_token ?? undefined,
    },
    ...(options.anonymous && { signer: { sign: async (request) => request } }),
    requestHandler: handlerOver(transport),
    authSchemePreference: [],
    defaultsMode: "standard",
    defaultUserAgentProvider: async () => [["hunch"]],
    disableClockSkewCorrection: true,
    disableS3ExpressSessionAuth: true,
    expectContinueHeader: false,
    followRegionRedirects: false,
    ignoreConfiguredEndpointUrls: true,
    maxAttempts: 1,
    // The signature covers a hash of the body already, and many stores know none of the newer checksums.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    retryMode: "standard",
    sigv4aSigningRegionSet: [options.region],
    useArnRegion: false,
    useDualstackEndpoint: false,
    useFipsEndpoint: false,
    userAgentAppId: "hunch",
  };
}

const conditionOf = (overwrite: boolean): { IfNoneMatch?: string } => (overwrite ? {} : { IfNoneMatch: "*" });

async function startUpload(client: S3Client, object: { Bucket: string; Key: string }): Promise<Upload> {
  const { UploadId } = await client.send(new CreateMultipartUploadCommand(object));
  const upload = { ...object, UploadId };
  return {
    async addPart(index, Body, abortSignal) {
      const command = new UploadPartCommand({ ...upload, PartNumber: index + 1, Body });
      return `"${bareEtag((await client.send(command, { abortSignal })).ETag)}"`;
    },
    complete(parts, { overwrite, signal }) {
      const MultipartUpload = { Parts: parts.map((ETag, index) => ({ ETag, PartNumber: index + 1 })) };
      const command = new CompleteMultipartUploadCommand({ ...upload, MultipartUpload, ...conditionOf(overwrite) });
      return client.send(command, { abortSignal: signal });
    },
    discard: () => client.send(new AbortMultipartUploadCommand(upload)),
  };
}

export function openBucket(options: Settled, Bucket: string, transport: Transport): Bucket {
  // The warning is about later releases of the SDK, and would land in the middle of a user's results.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const client = new S3Client(configOf(options, transport));
  return {
    async describe(key, abortSignal) {
      const { ContentLength, ETag } = await client.send(new HeadObjectCommand({ Bucket, Key: key }), { abortSignal });
      return { key, size: ContentLength ?? 0, etag: bareEtag(ETag) };
    },
    async list({ prefix, isShallow, limit, token }, abortSignal) {
      const Delimiter = isShallow ? "/" : undefined;
      const input = { Bucket, Prefix: prefix, Delimiter, MaxKeys: limit, ContinuationToken: token };
      const page = await client.send(new ListObjectsV2Command(input), { abortSignal });
      if (page.IsTruncated && !page.NextContinuationToken) throw new TypeError("the listing cannot be continued");
      const { Contents = [], CommonPrefixes = [] } = page;
      return {
        objects: Contents.map(({ Key = "", Size = 0, ETag }) => ({
          key: Key,
          size: Size,
          etag: Size > 0 ? bareEtag(ETag) : "",
        })),
        folders: CommonPrefixes.map(({ Prefix = "" }) => Prefix),
        next: page.IsTruncated ? page.NextContinuationToken : undefined,
      };
    },
    async read({ key, etag }, offset, length, abortSignal) {
      const input = { Bucket, Key: key, IfMatch: `"${etag}"`, Range: `bytes=${offset}-${offset + length - 1}` };
      const { Body, ETag } = await client.send(new GetObjectCommand(input), { abortSignal });
      return { bytes: (await Body?.transformToByteArray()) ?? new Uint8Array(), etag: bareEtag(ETag) };
    },
    put: (Key, Body, { overwrite, signal }) =>
      client.send(new PutObjectCommand({ Bucket, Key, Body, ...conditionOf(overwrite) }), { abortSignal: signal }),
    startUpload: (Key) => startUpload(client, { Bucket, Key }),
    remove: (Key) => client.send(new DeleteObjectCommand({ Bucket, Key })),
  };
}
