import { atPosition, SqlError, SqlState } from "../../columns/errors.ts";
import { booleanOption, numberOption, resolveOptions, textOption } from "../../columns/options.ts";
import { sameName } from "../../columns/types.ts";
import { refs, scan } from "../build-plans.ts";
import { newColumn } from "../ids.ts";
import { columnRef } from "../plan/expression.ts";
import type { Output, PlanOf, Scoring } from "../plan/logical.ts";
import type { ModelSchema } from "../resolver.ts";
import { bindOption } from "./literals.ts";
import type { TableFunction } from "./table-arguments.ts";

export const PREDICT_OPTIONS = {
  threshold: numberOption({
    default: null,
    min: 0,
    max: 1,
    description: "With two classes, the probability above which the positive one is predicted; 0.5 if not given.",
  }),
  raw: booleanOption({
    default: false,
    description: "Adds `raw_prediction`, the score before it is turned into a probability.",
  }),
  prefix: textOption({ default: "", description: "Goes before the name of each new column." }),
};

function planScoring(
  schema: ModelSchema,
  input: Output,
  options: Scoring["options"],
  prefix: string,
): PlanOf<"predict"> {
  const features = refs(schema.matchFeatures(input.columns).map((index) => input.columns[index]));
  const columns = schema.predictionFields(options).map(({ name, type }) => newColumn({ name: prefix + name, type }));
  const scoring = { name: schema.name, model: schema.model, options };
  return { kind: "predict", input: input.plan, scoring, features, columns, indexes: columns.map((_, i) => i) };
}

export const predict: TableFunction = {
  syntax: "PREDICT(MODEL m, TABLE t | (SELECT ...) [, threshold => p] [, raw => true] [, prefix => 'new_'])",
  positional: [2, 2],
  named: "any",
  bind(args, env) {
    const schema = args.model(0);
    const input = args.input(1);
    const { prefix, ...options } = resolveOptions(
      "PREDICT",
      PREDICT_OPTIONS,
      args.named.map(({ name, value }) => bindOption(name, value, env)),
    );
    const plan = atPosition(args.positional[1].position, () => planScoring(schema, input, options, prefix));
    const taken = plan.columns.find(({ name }) => input.columns.some((column) => sameName(column.name, name)));
    if (!taken) return { plan, columns: [...input.columns, ...plan.columns] };
    throw new SqlError(SqlState.duplicateColumn, `the input of PREDICT already has a column "${taken.name}"`, {
      position: args.position,
      hint: "Give the new columns a prefix, as in PREDICT(..., prefix => 'new_').",
    });
  },
};

export const evaluate: TableFunction = {
  syntax: "EVALUATE(MODEL m [, TABLE t | (SELECT ...)])",
  positional: [1, 2],
  bind(args) {
    const schema = args.model(0);
    if (args.positional.length === 1) return scan(`metrics of ${schema.name}`, schema.recordedEvaluation());
    const input = args.input(1);
    return atPosition(args.positional[1].position, () => {
      const labels = input.columns.filter((column) => sameName(column.name, schema.label.name));
      if (labels.length > 1)
        throw new SqlError(SqlState.ambiguousColumn, `the input has the label "${schema.label.name}" more than once`);
      if (labels.length === 0) {
        throw new SqlError(SqlState.undefinedColumn, `the input of EVALUATE lacks the label "${schema.label.name}"`, {
          hint: "Evaluation compares predictions with known answers. To score rows without them, use PREDICT.",
        });
      }
      const { fields, inputs } = schema.evaluation(labels[0].type);
      const scoring = planScoring(schema, input, { threshold: null, raw: false }, "");
      const scored = [columnRef(labels[0]), ...inputs.map((index) => columnRef(scoring.columns[index]))];
      const columns = fields.map(newColumn);
      return {
        plan: { kind: "evaluate", input: scoring, use: { name: schema.name, model: schema.model }, scored, columns },
        columns,
      };
    });
  },
};
