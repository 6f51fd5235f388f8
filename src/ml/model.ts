import { type Table, tableOfRows } from "../columns/table.ts";
import { type Field, STRING, typeName } from "../columns/types.ts";
import type { Input } from "./features/inputs.ts";
import { labelText, type Outcome } from "./labels.ts";
import type { Metrics } from "./metrics.ts";
import type { Forest } from "./trees/forest.ts";
import { counted, rounded } from "./wording.ts";

/** How the model did while it was trained. */
export interface RecordedEvaluation {
  /** `validation` is rows that the trees being judged had not learned from. */
  readonly dataset: "training" | "validation";
  readonly metrics: Metrics;
  /** The accuracy or RMSE of the best constant guess on the same rows. */
  readonly baseline: number;
}

/** The mean loss after each iteration: squared error or log loss. It includes those that early stopping took back. */
export interface History {
  readonly loss: Float64Array;
  readonly validationLoss: Float64Array | null;
}

/** What a learner finds. */
export interface Fit {
  /** The options in effect, with the values that were chosen from the data. */
  readonly options: Readonly<Record<string, string | number | boolean | null>>;
  readonly inputs: readonly Input[];
  readonly forest: Forest;
  readonly history: History;
  readonly recorded: RecordedEvaluation;
}

/** A fitted model with its whole preprocessing. It is plain data, and its large arrays are in shared memory. */
export interface Model extends Outcome, Fit {
  readonly learner: string;
  readonly label: Field;
  readonly features: readonly Field[];
  readonly trainingRows: number;
}

const DESCRIPTION_FIELDS: readonly Field[] = [
  { name: "property", type: STRING },
  { name: "value", type: STRING },
];

function treatmentOf(inputs: readonly Input[]): string {
  const [first] = inputs;
  if (first.kind === "category") return counted(first.categories.size, "category", "categories");
  const parts = inputs.flatMap((input) => (input.kind === "datetime" ? [input.part] : []));
  return parts.length > 0 ? `parts: ${parts.join(", ")}` : "number";
}

/** The rows of DESCRIBE MODEL. */
export function describeModel(model: Model): Table {
  const { label, recorded } = model;
  const classes = model.classes.map((value) => labelText(value, label.type));
  const inputsByFeature = model.features.map((): Input[] => []);
  for (const input of model.inputs) inputsByFeature[input.feature].push(input);
  const rows: [string, string | number | boolean | null | undefined][] = [
    ["learner", model.learner],
    ["task", model.task],
    ["label", label.name],
    ["classes", model.task === "classification" ? classes.join(", ") : null],
    ["positive_class", classes[model.positiveClass]],
    ["training_rows", model.trainingRows],
    ["trees", model.forest.roots.length - 1],
  ];
  model.features.forEach(({ name, type }, feature) => {
    rows.push([`feature ${name}`, `${typeName(type)}, ${treatmentOf(inputsByFeature[feature])}`]);
  });
  const described = new Set(rows.map(([property]) => property));
  for (const [name, value] of Object.entries(model.options)) {
    if (!described.has(name)) rows.push([`option ${name}`, value]);
  }
  for (const [name, value] of Object.entries(recorded.metrics)) {
    rows.push([`${recorded.dataset} ${name}`, value === null || name === "row_count" ? value : rounded(value)]);
  }
  const known = rows.filter(([, value]) => value !== null && value !== undefined);
  return tableOfRows(
    DESCRIPTION_FIELDS,
    known.map(([property, value]) => [property, String(value)]),
  );
}
