import type { ModelEntry } from "../../catalog/entries.ts";
import { SqlError, SqlState, toSqlError, unsupported } from "../../columns/errors.ts";
import { sameType } from "../../columns/types.ts";
import { writeFile } from "../../io/drafts.ts";
import { withLocalFile } from "../../io/file-access.ts";
import { encodeModelTask, loadModelTask } from "../../ml/file/tasks.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { bindFeatures } from "../../planner/bind/model-functions.ts";
import { scan } from "../../planner/build-plans.ts";
import { requireEntry } from "../lookup.ts";
import { modelSchemaOf } from "../model-schema.ts";
import { modelOf, withNewVersion } from "../model-versions.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { claimName } from "./creation.ts";
import { modelAt } from "./models.ts";

/** A file's name may say what it is meant to hold. */
const OTHER_FORMATS: Record<string, string> = { onnx: "onnx", json: "xgboost", sql: "sql" };

export async function exportModel(
  { name, version, path, format, overwrite }: StatementOf<"exportModel">,
  context: StatementContext,
): Promise<StatementResult> {
  const { transaction, searchPath, files, job } = context;
  const entry = requireEntry(transaction, "model", name, searchPath);
  const wanted =
    format?.name.toLowerCase() ?? OTHER_FORMATS[/\.(onnx|json|sql)$/i.exec(path)?.[1].toLowerCase() ?? ""] ?? "hunch";
  if (wanted !== "hunch")
    throw unsupported(`exporting a model as ${wanted}`, format?.position, "FORMAT hunch writes our own format.");
  const [bytes] = await job.run(encodeModelTask, modelOf(entry, version));
  await writeFile({ path, overwrite }, files, (append) => append(bytes));
  return done("EXPORT MODEL");
}

/** A file's TRANSFORM is only text and data until it has been bound, and seen to give the model's features. */
async function checkTransform(entry: ModelEntry, path: string, context: StatementContext): Promise<void> {
  const { transform, features } = modelOf(entry);
  if (!transform) return;
  try {
    const given = await context.bind((env) =>
      bindFeatures(modelSchemaOf(entry), scan("", { fields: transform.inputs, groups: [] }), 0, env),
    );
    if (given.length !== features.length || given.some(({ type }, i) => !sameType(type, features[i].type)))
      throw new Error("it gives other features");
  } catch (error) {
    throw new SqlError(SqlState.badFileFormat, `the TRANSFORM of the model in "${path}" is not valid`, {
      detail: toSqlError(error).message,
    });
  }
}

export async function importModel(
  statement: StatementOf<"importModel">,
  context: StatementContext,
): Promise<StatementResult> {
  const { path } = statement;
  const place = claimName("model", statement, context);
  if (!place) return done("IMPORT MODEL");
  const [model] = await withLocalFile(path, context.files, (realPath) =>
    context.job.run(loadModelTask, { path, realPath }),
  );
  const entry = withNewVersion(place, modelAt(place, context), model, { createdBy: context.facts.user });
  await checkTransform(entry, path, context);
  context.transaction.put(entry);
  return done("IMPORT MODEL");
}
