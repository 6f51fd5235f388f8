import { SqlError, SqlState, toSqlError } from "../../columns/errors.ts";
import { Refusal, Unreachable } from "./transport.ts";

export const isRefusal = (error: unknown, ...statuses: number[]): error is Refusal =>
  error instanceof Refusal && statuses.includes(error.status);

/** For `catch`: a refusal with one of these statuses gives undefined. */
export const ignoring =
  (...statuses: number[]) =>
  (error: unknown): undefined => {
    if (!isRefusal(error, ...statuses)) throw error;
  };

export const DENIED = [401, 403];

/** No message of an SDK or of a store is passed on, since it may hold a signed URL or a key id. */
export function storeError(error: unknown, verb: "read" | "write", path: string, connection: string): SqlError {
  // A RangeError tells of a lack of memory, for which the store is not to blame.
  if (error instanceof SqlError || error instanceof RangeError) return toSqlError(error);
  const failure = (code: string, why: string, hint?: string): SqlError =>
    new SqlError(code, `could not ${verb} "${path}" through connection "${connection}": ${why}`, { hint });
  if (error instanceof Unreachable)
    return failure(SqlState.connectionFailure, `the store cannot be reached (${error.message})`, "Check the endpoint.");
  if (!(error instanceof Refusal))
    return failure(SqlState.ioError, "the store's answer is not understood", "Check the endpoint.");
  const { status, reason = `HTTP ${status}`, region } = error;
  if (DENIED.includes(status)) {
    const hint = "Check the connection's credentials, and what they allow.";
    return failure(SqlState.insufficientPrivilege, `permission denied (${reason})`, hint);
  }
  if (status === 404) {
    const missing = /Bucket|Container/.exec(reason)?.[0].toLowerCase();
    return failure(SqlState.undefinedFile, missing ? `the ${missing} does not exist` : `not found (${reason})`);
  }
  const hint = region && `The bucket is in region ${region}.`;
  if (status < 400)
    return failure(SqlState.ioError, "a redirect is not followed", hint ?? "Check the region and the endpoint.");
  return failure(SqlState.ioError, `the store answered ${reason}`, hint);
}
