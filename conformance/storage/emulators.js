// Starts moto and Azurite on loopback. The checks see what is in them through the vendors' SDKs, and not through Hunch.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { fileURLToPath } from "node:url";
import { ListMultipartUploadsCommand, paginateListObjectsV2, S3 } from "@aws-sdk/client-s3";
import { ContainerClient, ContainerSASPermissions, StorageSharedKeyCredential } from "@azure/storage-blob";
import { pythonWith } from "../../scripts/python.js";

const HOST = "127.0.0.1";
const BUCKET = "lake";
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Gives the address that the program says it listens on. It ends when this process does. */
function listening(command, args, options) {
  const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  process.once("exit", () => child.kill("SIGKILL"));
  return new Promise((resolve, reject) => {
    let said = "";
    const hear = (text) => {
      said = (said + text).slice(-4096);
      const address = /http:\/\/127\.0\.0\.1:[1-9]\d*(?=\s)/.exec(said)?.[0];
      if (address) resolve(address);
    };
    child.stdout.on("data", hear);
    child.stderr.on("data", hear);
    child.on("error", reject).on("exit", () => reject(new Error(`${command} ended:\n${said}`)));
  });
}

async function collect(items, pick) {
  const all = [];
  for await (const item of items) all.push(pick(item));
  return all.flat();
}

/** Makes a user that may do anything, and has moto check every signature from then on. */
async function requireSignatures(origin) {
  const iam = async (Action, more) => {
    const headers = { authorization: "AWS4-HMAC-SHA256 Credential=setup/20240101/us-east-1/iam/aws4_request" };
    const body = new URLSearchParams({ Action, Version: "2010-05-08", UserName: "hunch", ...more });
    return (await fetch(origin, { method: "POST", headers, body })).text();
  };
  const policy = { Version: "2012-10-17", Statement: [{ Effect: "Allow", Action: "s3:*", Resource: "*" }] };
  await iam("CreateUser");
  await iam("PutUserPolicy", { PolicyName: "all", PolicyDocument: JSON.stringify(policy) });
  const reply = await iam("CreateAccessKey");
  await fetch(`${origin}/moto-api/reset-auth`, { method: "POST", body: "0" });
  const [id, secret] = ["AccessKeyId", "SecretAccessKey"].map((tag) => new RegExp(`<${tag}>(.*?)<`).exec(reply)[1]);
  return { right: `key_id '${id}', secret '${secret}'`, wrong: `key_id '${id}', secret 'wrongSecret0'` };
}

async function startMoto(folder) {
  const python = pythonWith(here("requirements.txt"), "storage");
  const origin = await listening(python, ["-B", "-m", "moto.server", "-H", HOST, "-p", "0"], { cwd: folder, env: {} });
  const credentials = { accessKeyId: "synthetic", secretAccessKey: "synthetic" };
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
  const settings = { region: "us-east-1", forcePathStyle: true, defaultsMode: "standard" };
  const client = new S3({ endpoint: origin, credentials, ...settings });
  const Bucket = BUCKET;
  await client.createBucket({ Bucket });
  const login = "key_id 'synthetic', secret 'synthetic'";
  return {
    origin,
    endpointPath: "",
    roots: [`s3://${BUCKET}`, `s3a://${BUCKET}`],
    logins: { signed: login, relayed: login },
    pageSizeParameter: "max-keys",
    put: (Key, Body) => client.putObject({ Bucket, Key, Body }),
    get: async (Key) => Buffer.from(await (await client.getObject({ Bucket, Key })).Body.transformToByteArray()),
    keys: (Prefix) =>
      collect(paginateListObjectsV2({ client }, { Bucket, Prefix }), (page) =>
        (page.Contents ?? []).map(({ Key }) => Key),
      ),
    unfinished: async () =>
      ((await client.send(new ListMultipartUploadsCommand({ Bucket }))).Uploads ?? []).map(({ Key }) => Key),
    requireSignatures: () => requireSignatures(origin),
  };
}

async function startAzurite(folder) {
  const [account, key] = ["synthetic", randomBytes(64).toString("base64")];
  const program = here("node_modules/azurite/dist/src/blob/main.js");
  const flags = ["--disableTelemetry", "--silent", "--skipApiVersionCheck", "--inMemoryPersistence"];
  const origin = await listening(process.execPath, [program, ...flags, "--blobHost", HOST, "--blobPort", "0"], {
    cwd: folder,
    env: { AZURITE_ACCOUNTS: `${account}:${key}` },
  });
  const container = new ContainerClient(`${origin}/${account}/${BUCKET}`, new StorageSharedKeyCredential(account, key));
  await container.create();
  const permissions = ContainerSASPermissions.parse("racwdl");
  const { search } = new URL(await container.generateSasUrl({ permissions, expiresOn: new Date(Date.now() + 3.6e6) }));
  const keys = (prefix, more) => collect(container.listBlobsFlat({ prefix, ...more }), ({ name }) => name);
  const signed = `account '${account}', key '${key}'`;
  return {
    origin,
    endpointPath: `/${account}`,
    roots: ["abfss://%.dfs", "abfs://%.dfs", "wasbs://%.blob", "wasb://%.blob"].map(
      (root) => `${root.replace("%", `${BUCKET}@${account}`)}.core.windows.net`,
    ),
    // A key signs the query too, so the relay can change only that of a request with a token.
    logins: { signed, relayed: `account '${account}', sas_token '${search}'` },
    pageSizeParameter: "maxresults",
    put: (name, body) => container.getBlockBlobClient(name).upload(body, Buffer.byteLength(body)),
    get: (name) => container.getBlobClient(name).downloadToBuffer(),
    keys,
    async unfinished() {
      const committed = await keys("");
      return (await keys("", { includeUncommitedBlobs: true })).filter((name) => !committed.includes(name));
    },
    requireSignatures: () => ({ right: signed, wrong: `account '${account}', key 'wrongSecret0'` }),
  };
}

export const EMULATORS = { s3: startMoto, azure: startAzurite };
