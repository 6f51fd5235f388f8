"""A job of ../workloads/walkthroughs.js with DuckDB and XGBoost. It avoids pandas and scikit-learn, which are slow to import."""

import json
import sys

# XGBoost would import these if they are installed, and only for features that are not used here.
sys.modules["sklearn"] = sys.modules["pandas"] = None

import duckdb
import numpy as np
import xgboost

job = json.loads(sys.argv[1])
numbers, categories = job["numbers"], job["categories"]
db = duckdb.connect(config={"threads": job["threads"]})
db.execute(f"CREATE TABLE data AS FROM read_csv(?) WHERE {job['isClean']}", [job["path"]])
for name in categories:
    db.execute(f"CREATE TYPE {name}_levels AS ENUM (SELECT DISTINCT {name}::STRING FROM data)")
codes = [f"enum_code({name}::STRING::{name}_levels) AS {name}" for name in categories]
selected = [f"{job['label']} AS label", f"{job['isHeldOut']} AS held_out", *numbers, *codes]
columns = db.sql(f"SELECT {', '.join(selected)} FROM data").fetchnumpy()

labels, held_out = columns["label"], columns["held_out"]
features = np.column_stack([columns[name].astype(np.float32) for name in numbers + categories])
types = ["q"] * len(numbers) + ["c"] * len(categories)
binned = xgboost.QuantileDMatrix(
    features[~held_out], labels[~held_out], max_bin=job["bins"], feature_types=types, enable_categorical=True
)
is_binary = job["metric"] == "auc"
params = {
    "objective": "binary:logistic" if is_binary else "reg:squarederror",
    "max_depth": job["depth"],
    "max_bin": job["bins"],
    "learning_rate": job["learningRate"],
    "min_child_weight": job["leafRows"] / (4 if is_binary else 1),
    "nthread": job["threads"],
}
predicted = xgboost.train(params, binned, job["trees"]).inplace_predict(features[held_out])
actual = labels[held_out]
if is_binary:
    negatives = np.sort(predicted[actual == 0])
    below = sum(np.searchsorted(negatives, predicted[actual == 1], side) for side in ("left", "right"))
    metric = below.mean() / 2 / len(negatives)
else:
    metric = 1 - np.mean((actual - predicted) ** 2) / actual.var()
print(json.dumps([{"tested": len(actual), "metric": float(metric)}]))
