// Writes the files of a new format version: node conformance/released-models/write.js VERSION
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openEngine, run } from "../session.js";
import { ROWS, readBack } from "./scoring.js";

const LABELLED = `SELECT *, quantity > 7 AS flag, if(quantity < 5, 'low', if(quantity < 9, 'mid', 'high')) AS grade FROM (
  SELECT *, coalesce(x, 5) + if(kind = 'k1', 4, 0) + if(contains(note, 'good'), 3, 0) + n / 20 AS quantity FROM (${ROWS}))`;
const EVERY_FUNCTION = `TRANSFORM (flag, standard_scale(impute(x)) AS x, min_max_scale(n) AS n, one_hot(kind) AS kind,
  string_index(kind) AS kind_index, as_category(quantile_bucket(x, 4)) AS quarter, binarize(n, 10) AS many,
  bucketize(n, array(0, 8, 30)) AS bucket, tf_idf(remove_stop_words(tokenize(note)), 32) AS words,
  hashing_tf(ngrams(tokenize(note), 2), 16) AS pairs, pca(array(coalesce(x, 0), n, id), 2) AS components)`;

const MODELS = {
  "gbt-regression": ["gbt", "quantity", "num_trees = 4, max_depth = 3"],
  "gbt-multiclass": ["gbt", "grade", "num_trees = 2, max_depth = 3"],
  "gbt-transform": ["gbt", "flag", "num_trees = 3, max_depth = 3", EVERY_FUNCTION],
  "decision-tree": ["decision_tree", "grade", "max_depth = 3"],
  "random-forest": ["random_forest", "flag", "num_trees = 3, max_depth = 3"],
  "linear-tuned": ["linear_regression", "quantity", "reg_param = CANDIDATES(1, 0.01)"],
  "logistic-multinomial": ["logistic_regression", "grade", "reg_param = 0.01"],
  "logistic-transform": ["logistic_regression", "flag", "reg_param = 0.01", EVERY_FUNCTION],
};

if (!/^\d+$/.test(process.argv[2])) throw new Error("Give the format version.");
const folder = join(import.meta.dirname, `v${process.argv[2]}`);
// This fails if the folder is there: a released version's files are never written again.
mkdirSync(folder);
const engine = openEngine("default", { files: [folder] });
const session = engine.openSession();
const expected = {};
for (const [name, [learner, label, options, transform = ""]] of Object.entries(MODELS)) {
  const query = `SELECT ${transform && "id,"} x, n, kind, marked, seen, note, ${label} FROM (${LABELLED})`;
  await run(
    session,
    `CREATE OR REPLACE MODEL m USING ${learner} ${transform} OPTIONS (label = '${label}', ${options}) AS ${query};
     EXPORT MODEL m TO '${name}.hunch'`,
  );
  expected[`${name}.hunch`] = await readBack(session, `${name}.hunch`);
}
writeFileSync(join(folder, "expected.json"), `${JSON.stringify(expected, null, 2)}\n`);
await engine.close();
