// A store can rename nothing. So the new files go in beside the old, under new names, and the old are then deleted.
import { randomUUID } from "node:crypto";
import { SqlError, SqlState } from "../../columns/errors.ts";
import type { AddFile, FileFiller } from "../drafts.ts";
import { ignoring } from "./failures.ts";
import type { Bucket, StoredObject } from "./store.ts";
import { type ObjectWriting, uploadObject } from "./upload.ts";
import { finishing, inParallel } from "./waiting.ts";

const DELETIONS_AT_A_TIME = 16;
/** It is there only while the folder holds one whole result. */
const SUCCESS = "_SUCCESS";

const removeAll = (bucket: Bucket, keys: readonly string[], width = DELETIONS_AT_A_TIME): Promise<void> =>
  inParallel(keys, width, undefined, (key) => bucket.remove(key).catch(ignoring(404)));

const foldersOf = (keys: readonly string[]): Set<string> =>
  new Set(keys.flatMap((key) => [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index))));

/** In Data Lake Storage a folder is an object too, which can be deleted only when it is empty. */
async function removeOld(bucket: Bucket, old: readonly StoredObject[], added: readonly string[]): Promise<void> {
  const [oldFolders, newFolders] = [foldersOf(old.map(({ key }) => key)), foldersOf(added)];
  const unwanted = old.filter(({ key, size }) => size > 0 || !newFolders.has(key)).map(({ key }) => key);
  const [files, folders] = [false, true].map((isFolder) => unwanted.filter((key) => oldFolders.has(key) === isFolder));
  await removeAll(bucket, files);
  await removeAll(bucket, folders.sort().reverse(), 1);
}

/** `folder` ends with a slash, and `old` is all that is in it. */
export async function replaceFolder(
  folder: string,
  old: readonly StoredObject[],
  fill: (add: AddFile) => Promise<void>,
  writing: ObjectWriting,
): Promise<void> {
  const { bucket, signal } = writing;
  const [tag, marker] = [randomUUID(), folder + SUCCESS];
  const added: string[] = [];
  let fillMarker: FileFiller | undefined;
  try {
    await fill(async (name, fillFile) => {
      if (name === SUCCESS) fillMarker = fillFile;
      else {
        const key = folder + name.replace(/(\.[^/]*)?$/, `-${tag}$1`);
        // It is noted first, since a request that fails may still have made it.
        added.push(key);
        await uploadObject(key, fillFile, { ...writing, overwrite: true });
      }
    });
    signal.throwIfAborted();
    if (old.some(({ key }) => key === marker)) await finishing(removeAll(bucket, [marker]), signal, 0);
  } catch (error) {
    await finishing(removeAll(bucket, added), signal).catch((failure) => {
      if (failure !== signal.reason) writing.warn(`files with ${tag} in their names may be left in "${folder}"`);
    });
    throw error;
  }
  // There is no way back from here, so not even a cancellation stops the rest.
  const finish = async (): Promise<void> => {
    await removeOld(
      bucket,
      old.filter(({ key }) => key !== marker),
      added,
    ).catch(() => {
      throw new SqlError(SqlState.ioError, `the new files are in "${folder}", but not all the old could be deleted`, {
        hint: `Run the statement again, or delete the files that lack ${tag} in their names.`,
      });
    });
    const unstoppable = new AbortController().signal;
    if (fillMarker) await uploadObject(marker, fillMarker, { ...writing, overwrite: true, signal: unstoppable });
  };
  await finishing(finish(), signal);
}
