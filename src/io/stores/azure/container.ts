import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import {
  AnonymousCredential,
  type BlobItem,
  type BlobPrefix,
  type BlockBlobClient,
  ContainerClient,
  type IHttpClient,
  StorageSharedKeyCredential,
} from "@azure/storage-blob";
import { type Bucket, bareEtag, type Commit, type Upload } from "../store.ts";
import { Refusal, type Transport } from "../transport.ts";
import type { AzureOptions } from "./kind.ts";

function clientOver(transport: Transport): IHttpClient {
  return {
    async sendRequest(request) {
      const { method, url, body } = request;
      const sent = { method, url, body, headers: request.headers.rawHeaders() };
      const reply = await transport(sent, request.abortSignal as AbortSignal | undefined);
      // The SDK exports no way to make its headers, other than from those that it has made.
      const headers = request.headers.clone();
      for (const name of headers.headerNames()) headers.remove(name);
      for (const [name, value] of Object.entries(reply.headers)) headers.set(name, value);
      const content = request.streamResponseStatusCodes?.has(reply.status)
        ? { readableStreamBody: Readable.from([reply.body], { objectMode: false }) }
        : { bodyAsText: reply.body.toString() };
      return { request, status: reply.status, headers, ...content };
    },
  };
}

const optionsOf = ({ overwrite, signal }: Commit): object => ({
  abortSignal: signal,
  conditions: overwrite ? {} : { ifNoneMatch: "*" },
});

function startUpload(blob: BlockBlobClient): Upload {
  const writer = randomUUID();
  return {
    async addPart(index, bytes, abortSignal) {
      // All the ids of a blob must be of one length, and this is the one that Azure's own tools use.
      const id = Buffer.from(writer + String(index).padStart(12, "0")).toString("base64");
      await blob.stageBlock(id, bytes, bytes.length, { abortSignal });
      return id;
    },
    complete: (parts, commit) => blob.commitBlockList([...parts], optionsOf(commit)),
    // Blocks can be dropped only with their blob. Beside one that must stay, they are left to expire.
    async discard() {
      const isAbsent = await blob.getProperties().then(
        () => false,
        (error) => error instanceof Refusal && error.status === 404,
      );
      if (isAbsent) await blob.delete({ conditions: { ifNoneMatch: "*" } });
    },
  };
}

export function openContainer(options: AzureOptions, url: string, transport: Transport): Bucket {
  const { account, account_key: accountKey, sas_token: token } = options;
  const container = new ContainerClient(
    token ? `${url}?${token.replace(/^\?/, "")}` : url,
    account && accountKey ? new StorageSharedKeyCredential(account, accountKey) : new AnonymousCredential(),
    {
      httpClient: clientOver(transport),
      retryOptions: { maxTries: 1 },
      // The transport uses no proxy. Naming one only keeps the SDK from reading the environment for it.
      proxyOptions: { host: url, port: 0 },
    },
  );
  return {
    async describe(key, abortSignal) {
      const { contentLength = 0, etag } = await container.getBlobClient(key).getProperties({ abortSignal });
      return { key, size: contentLength, etag: bareEtag(etag) };
    },
    async list({ prefix, isShallow, limit, token: continuationToken }, abortSignal) {
      const listing = isShallow
        ? container.listBlobsByHierarchy("/", { prefix, abortSignal })
        : container.listBlobsFlat({ prefix, abortSignal });
      const { value: page } = await listing.byPage({ continuationToken, maxPageSize: limit }).next();
      const { blobItems, blobPrefixes = [] }: { blobItems: BlobItem[]; blobPrefixes?: BlobPrefix[] } = page.segment;
      return {
        objects: blobItems.map(({ name, properties: { contentLength = 0, etag } }) => ({
          key: name,
          size: contentLength,
          etag: bareEtag(etag),
        })),
        folders: blobPrefixes.map(({ name }) => name),
        next: page.continuationToken || undefined,
      };
    },
    async read({ key, etag }, offset, length, abortSignal) {
      const conditions = { ifMatch: `"${etag}"` };
      const reply = await container.getBlobClient(key).download(offset, length, { abortSignal, conditions });
      const chunks: Buffer[] = [];
      for await (const chunk of reply.readableStreamBody ?? []) chunks.push(chunk as Buffer);
      return { bytes: Buffer.concat(chunks), etag: bareEtag(reply.etag) };
    },
    put: (key, bytes, commit) => container.getBlockBlobClient(key).upload(bytes, bytes.length, optionsOf(commit)),
    startUpload: async (key) => startUpload(container.getBlockBlobClient(key)),
    remove: (key) => container.getBlobClient(key).delete(),
  };
}
