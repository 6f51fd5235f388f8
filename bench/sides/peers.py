"""Runs one job on the peer named in the first argument: the counterpart of hunch.js.

DuckDB takes the same jobs as Hunch. XGBoost and LightGBM take two CSV files, the settings of the trees, and whether
to time "train" or "score". scikit-learn takes the same files, a "learner" and its settings. Each peer is imported only
when it runs, so that its memory is its own.
"""

import json
import sys
import time
from pathlib import Path


def peak_bytes():
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in bytes on macOS


def measure(job, action, reset=lambda: None):
    """Gives the measurements, and the result of the last run."""
    seconds = []
    for run in range(job["runs"]):
        result = None
        if run > 0:
            reset()
        start = time.perf_counter()
        result = action()
        seconds.append(time.perf_counter() - start)
    return {"seconds": seconds, "peakBytes": peak_bytes()}, result


def run_duckdb(job):
    import duckdb

    db = duckdb.connect(config={"threads": job["threads"]})
    db.execute("SET enable_progress_bar = false")

    def query(sql):
        relation = db.sql(sql) if sql else None
        return [] if relation is None else [dict(zip(relation.columns, row)) for row in relation.fetchall()]

    for sql in job.get("setUp", []):
        query(sql)
    if "suite" in job:
        suite = {}
        for name, sql in job["suite"].items():
            measured, rows = measure(job, lambda: db.execute(sql).fetchall())
            suite[name] = {"seconds": measured["seconds"], "answer": rows}
        return {"suite": suite, "peakBytes": peak_bytes(), "version": duckdb.__version__}
    measured, rows = measure(job, lambda: query(job["timed"]), lambda: query(job.get("reset")))
    if db.extract_statements(job["timed"])[0].type != duckdb.StatementType.SELECT:
        rows = []  # DuckDB answers other statements with a count
    return {**measured, "version": duckdb.__version__, "answer": rows + query(job.get("check"))}


LEVELS = {}
"""For each column of text, the codes of its values."""


def read_labelled(path):
    """Features come as a contiguous array of four-byte floats, which the libraries take without a copy."""
    import numpy as np

    with open(path) as file:
        file.readline()
        first = file.readline().split(",")
    for column, value in enumerate(first):
        if value[0].isalpha():
            LEVELS.setdefault(column, {})
    coders = {column: lambda text, own=own: own.setdefault(text, len(own)) for column, own in LEVELS.items()}
    read = lambda **how: np.loadtxt(path, delimiter=",", skiprows=1, dtype=np.float32, **how)
    return read(usecols=range(1, len(first)), converters=coders), read(usecols=0)


def r2(labels, predictions):
    return 1 - ((labels - predictions) ** 2).mean(dtype="float64") / labels.var(dtype="float64")


def auc(labels, scores):
    from scipy.stats import rankdata

    positives = int((labels == 1).sum())
    rank_sum = rankdata(scores.astype("float64"))[labels == 1].sum()
    return (rank_sum - positives * (positives + 1) / 2) / (positives * (len(labels) - positives))


def run_boosting(job, train, predict):
    features, labels = read_labelled(job["training"])
    held_out, held_out_labels = read_labelled(job["heldOut"])

    def score():
        predictions = predict(model, features)
        return [{"scored": len(predictions), "mean": predictions.mean(dtype="float64")}]

    if job["timed"] == "train":
        measured, model = measure(job, lambda: train(features, labels))
        rows = []
    else:
        model = train(features, labels)
        measured, rows = measure(job, score)
    quality = {"auc": auc, "r2": r2}[job["metric"]](held_out_labels, predict(model, held_out))
    return {**measured, "answer": rows + [{job["metric"]: quality}]}


def run_xgboost(job):
    import xgboost

    is_binary = job["metric"] == "auc"
    params = {
        "objective": "binary:logistic" if is_binary else "reg:squarederror",
        "tree_method": "hist",
        "max_depth": job["depth"],
        "max_bin": job["bins"],
        "learning_rate": job["learningRate"],
        "reg_lambda": job["l2"],
        # XGBoost bounds a leaf's hessian rather than its rows, and a classified row's is at most a quarter.
        "min_child_weight": job["leafRows"] / (4 if is_binary else 1),
        "nthread": job["threads"],
    }

    def train(features, labels):
        types = ["c" if 1 + column in LEVELS else "q" for column in range(features.shape[1])]
        binned = xgboost.QuantileDMatrix(
            features, labels, max_bin=job["bins"], nthread=job["threads"], feature_types=types, enable_categorical=True
        )
        return xgboost.train(params, binned, job["trees"])

    predict = lambda model, features: model.inplace_predict(features)
    return {**run_boosting(job, train, predict), "version": xgboost.__version__}


def run_lightgbm(job):
    import lightgbm

    params = {
        "objective": "binary" if job["metric"] == "auc" else "regression",
        "max_depth": job["depth"],
        "num_leaves": 2 ** job["depth"],
        "max_bin": job["bins"],
        "learning_rate": job["learningRate"],
        "lambda_l2": job["l2"],
        "min_data_in_leaf": job["leafRows"],
        "num_threads": job["threads"],
        "verbosity": -1,
    }

    def train(features, labels):
        binned = lightgbm.Dataset(features, labels, categorical_feature=[column - 1 for column in LEVELS])
        return lightgbm.train(params, binned, job["trees"])

    predict = lambda model, features: model.predict(features, num_threads=job["threads"])
    return {**run_boosting(job, train, predict), "version": lightgbm.__version__}


def run_logistic(job):
    from sklearn.linear_model import LogisticRegression
    from sklearn.metrics import log_loss
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    features, labels = read_labelled(job["training"])
    held_out, held_out_labels = read_labelled(job["heldOut"])
    pipeline = make_pipeline(StandardScaler(), LogisticRegression(C=1 / (job["regParam"] * len(labels))))
    measured, model = measure(job, lambda: pipeline.fit(features, labels))
    return {**measured, "answer": [{"log_loss": log_loss(held_out_labels, model.predict_proba(held_out))}]}


def run_forest(job):
    from sklearn.ensemble import RandomForestClassifier

    features, labels = read_labelled(job["training"])
    held_out, held_out_labels = read_labelled(job["heldOut"])
    forest = RandomForestClassifier(job["trees"], n_jobs=job["threads"], random_state=0)
    measured, model = measure(job, lambda: forest.fit(features, labels))
    return {**measured, "answer": [{"auc": auc(held_out_labels, model.predict_proba(held_out)[:, 1])}]}


def run_sklearn(job):
    import sklearn

    return {**{"logistic": run_logistic, "forest": run_forest}[job["learner"]](job), "version": sklearn.__version__}


PEERS = {"duckdb": run_duckdb, "xgboost": run_xgboost, "lightgbm": run_lightgbm, "sklearn": run_sklearn}

if __name__ == "__main__":
    plain = lambda value: str(value) if hasattr(value, "isoformat") else float(value)
    print(json.dumps(PEERS[sys.argv[1]](json.load(sys.stdin)), default=plain))
