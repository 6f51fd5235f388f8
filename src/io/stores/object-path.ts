import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Job } from "../../runtime/job.ts";
import type { DataFile } from "../data-file.ts";
import { type AddFile, alreadyThere, type FileFiller } from "../drafts.ts";
import { type FoundFile, listFiles } from "../listing.ts";
import { asFolder, hasDotNames, type ObjectUrl } from "./connections.ts";
import { download } from "./download.ts";
import { DENIED, ignoring, isRefusal, storeError } from "./failures.ts";
import { replaceFolder } from "./replace-folder.ts";
import type { Bucket, StoredObject } from "./store.ts";
import { fileOfObject, listAll, ObjectTree } from "./tree.ts";
import { type ObjectWriting, uploadObject } from "./upload.ts";

/** What a statement can do with one path in a store. */
export class ObjectPath {
  private readonly url: ObjectUrl;
  private readonly path: string;
  private readonly connection: string;
  private readonly bucket: Bucket;
  private readonly job: Job;

  constructor(url: ObjectUrl, connection: string, bucket: Bucket, job: Job) {
    this.url = url;
    this.path = url.root + url.key;
    this.connection = connection;
    this.bucket = bucket;
    this.job = job;
  }

  listFiles(): Promise<FoundFile[]> {
    const { bucket, job } = this;
    const tree = new ObjectTree(bucket, this.url, this.connection, job.signal);
    return this.explained("read", () => listFiles(this.path, tree, () => job.checkCancelled()));
  }

  /** Temporary copies of files that `listFiles` gave. */
  download(files: readonly DataFile[]): Promise<DataFile[]> {
    return this.explained("read", () => download(this.bucket, files, this.job));
  }

  /** A temporary copy of the one object that the path names, whatever characters are in it. */
  async downloadOne(): Promise<DataFile> {
    const { path, connection } = this;
    const { key } = this.url;
    if (key === asFolder(key)) throw this.wrongType("is a folder, not a file");
    const object = await this.explained("read", () => this.bucket.describe(key, this.job.signal).catch(ignoring(404)));
    if (!object) throw new SqlError(SqlState.undefinedFile, `file "${path}" does not exist`);
    const [copy] = await this.download([fileOfObject(path, object, connection)]);
    return copy;
  }

  writeFile(overwrite: boolean, fill: FileFiller): Promise<void> {
    const { key } = this.url;
    return this.explained("write", async () => {
      if (key === asFolder(key) || (await this.isFolder())) throw this.wrongType("is a folder, not a file");
      // The store has the last word. Asking first saves computing rows that it would refuse.
      if (!overwrite && (await this.existing())) throw alreadyThere(this.path);
      await uploadObject(key, fill, this.writing(overwrite)).catch((error) => {
        const isTaken = isRefusal(error, 409, 412) && /^$|Condition|AlreadyExists/i.test(error.reason ?? "");
        throw isTaken && !overwrite ? alreadyThere(this.path) : error;
      });
    });
  }

  writeFolder(overwrite: boolean, fill: (add: AddFile) => Promise<void>): Promise<void> {
    const folder = asFolder(this.url.key);
    return this.explained("write", async () => {
      if (folder === "") {
        throw new SqlError(SqlState.insufficientPrivilege, `permission denied to replace folder "${this.path}"`, {
          hint: "It is a whole bucket or container. Name a folder inside it.",
        });
      }
      if ((await this.existing())?.size) throw this.wrongType("is there already, and is not a folder");
      const { objects } = await listAll(this.bucket, { prefix: folder }, this.job.signal);
      if (!overwrite && objects.length > 0) throw alreadyThere(this.path);
      if (objects.some(({ key }) => hasDotNames(key)))
        throw this.wrongType("holds an object with . or .. as a name, which cannot safely be deleted");
      await replaceFolder(folder, objects, fill, this.writing(overwrite));
    });
  }

  /** Credentials may allow writing alone, and then nothing is known. */
  private existing(): Promise<StoredObject | undefined> {
    const key = this.url.key.replace(/\/$/, "");
    return this.bucket.describe(key, this.job.signal).catch(ignoring(404, ...DENIED));
  }

  private async isFolder(): Promise<boolean> {
    const request = { prefix: asFolder(this.url.key), limit: 1 };
    const page = await this.bucket.list(request, this.job.signal).catch(ignoring(...DENIED));
    return page !== undefined && page.objects.length > 0;
  }

  private writing(overwrite: boolean): ObjectWriting {
    const { bucket, job } = this;
    return { bucket, overwrite, signal: job.signal, warn: (message) => job.notify({ severity: "warning", message }) };
  }

  private wrongType(fault: string): SqlError {
    return new SqlError(SqlState.wrongObjectType, `"${this.path}" ${fault}`);
  }

  private async explained<T>(verb: "read" | "write", action: () => Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      this.job.checkCancelled();
      throw storeError(error, verb, this.path, this.connection);
    }
  }
}
