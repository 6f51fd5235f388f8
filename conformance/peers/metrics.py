"""EVALUATE, the confusion matrix, the curves and the metric aggregates, against scikit-learn on Hunch's predictions."""
import numpy as np
from sklearn import metrics

from common import Hunch, check, check_close, finish

# Both sides work on the same doubles, so only the order of their sums differs.
ROUNDING = 1e-11

hunch = Hunch()


def fit(name: str, source: str, label: str, options: str, only: str = "true"):
    """Trains on most rows of those that pass `only`, and gives the others' labels with the predictions for them."""
    hunch.sql(f"CREATE TABLE {name} AS SELECT *, row_number() OVER () % 10 < 7 AS trains FROM {source}")
    hunch.sql(f"CREATE TABLE {name}_test AS SELECT * FROM {name} WHERE NOT trains")
    hunch.sql(f"""CREATE MODEL {name} USING gbt OPTIONS (label = '{label}', {options})
                  AS SELECT * EXCEPT (trains) FROM {name} WHERE trains AND {only}""")
    hunch.sql(f"""CREATE TABLE {name}_scored
                  AS SELECT *, {label} AS actual FROM PREDICT(MODEL {name}, TABLE {name}_test)""")
    return hunch.sql(f"SELECT * FROM {name}_scored WHERE actual IS NOT NULL")


def report(function: str, name: str):
    return hunch.sql(f"SELECT * FROM {function}(MODEL {name}, TABLE {name}_test)")


def check_evaluate(name: str, rows, expected: dict) -> None:
    ours = report("EVALUATE", name).iloc[0]
    for metric, value in {"row_count": len(rows), **expected}.items():
        check_close(f"{name}: EVALUATE {metric}", ours[metric], value, ROUNDING)


def check_aggregates(name: str, rows, segment: str, calls: dict) -> None:
    """`calls` maps SQL to the function of a segment's rows that it must equal."""
    ours = hunch.sql(f"SELECT {', '.join(calls)} FROM {name}_scored GROUP BY {segment} ORDER BY {segment}")
    for column, (call, measure) in enumerate(calls.items()):
        theirs = [measure(group) for _, group in rows.groupby(segment)]
        check_close(f"{name}: {call} by {segment}", ours.iloc[:, column], theirs, ROUNDING)


def check_classes(name: str, rows, **averaging) -> None:
    actual, predicted = rows.actual, rows.prediction
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(actual, predicted, zero_division=0, **averaging)
    check_evaluate(name, rows, {
        "accuracy": metrics.accuracy_score(actual, predicted), "precision": precision, "recall": recall, "f1": f1,
        "weighted_f1": metrics.f1_score(actual, predicted, average="weighted", zero_division=0)})
    ours = report("CONFUSION_MATRIX", name).pivot(index="actual", columns="predicted", values="count")
    labels = sorted({*actual, *predicted})
    ours = ours.reindex(index=labels, columns=labels).fillna(0)
    check_close(f"{name}: CONFUSION_MATRIX", ours, metrics.confusion_matrix(actual, predicted, labels=labels), 0)


def check_binary(name: str, options: str, positive: str) -> None:
    rows = fit(name, "read_csv('bank.csv')", "deposit", f"positive_class = '{positive}', {options}")
    rows["positive"] = rows.actual == positive
    truth, scores = rows.positive, rows.probability
    check(f"{name}: some scores tie", scores.nunique() < len(rows), f"{scores.nunique()} distinct in {len(rows)}")
    check_classes(name, rows, average="binary", pos_label=positive)
    check_evaluate(name, rows, {
        "log_loss": metrics.log_loss(truth, scores), "auc": metrics.roc_auc_score(truth, scores),
        "auc_pr": metrics.average_precision_score(truth, scores)})
    fpr, tpr, thresholds = metrics.roc_curve(truth, scores, drop_intermediate=False)
    check_close(f"{name}: ROC_CURVE", report("ROC_CURVE", name), np.column_stack([thresholds, fpr, tpr]), 0)
    precision, recall, thresholds = metrics.precision_recall_curve(truth, scores)
    theirs = np.column_stack([[*thresholds, np.inf], recall, precision])[::-1]
    check_close(f"{name}: PR_CURVE", report("PR_CURVE", name), theirs, 0)
    is_positive = f"actual = '{positive}'"
    check_aggregates(name, rows, "marital", {
        f"auc({is_positive}, probability)": lambda part: metrics.roc_auc_score(part.positive, part.probability),
        f"auc({is_positive}, campaign)": lambda part: metrics.roc_auc_score(part.positive, part.campaign),
        f"auc_pr({is_positive}, campaign)": lambda part: metrics.average_precision_score(part.positive, part.campaign),
        f"log_loss({is_positive}, probability)": lambda part: metrics.log_loss(part.positive, part.probability),
        f"log_loss({is_positive}, round(probability))":
            lambda part: metrics.log_loss(part.positive, part.probability.round()),
        "accuracy(actual, prediction)": lambda part: metrics.accuracy_score(part.actual, part.prediction)})


def check_multiclass() -> None:
    rows = fit("marital", "read_csv('bank.csv')", "marital", "num_trees = 5, max_depth = 3")
    classes = sorted(rows.actual.unique())
    probabilities = np.array([[row[name] for name in classes] for row in rows.probabilities])
    indicators = np.array([rows.actual == name for name in classes]).T
    check_classes("marital", rows, average="macro")
    check_evaluate("marital", rows, {
        "log_loss": metrics.log_loss(rows.actual, probabilities),
        "auc": metrics.roc_auc_score(rows.actual, probabilities, multi_class="ovr"),
        "auc_pr": metrics.average_precision_score(indicators, probabilities)})


def check_unseen_label() -> None:
    rows = fit("education", "read_csv('bank.csv')", "education", "num_trees = 5", only="education <> 'unknown'")
    check_classes("education", rows, average="macro")


def check_regression() -> None:
    measures = {"rmse": metrics.root_mean_squared_error, "mse": metrics.mean_squared_error,
                "mae": metrics.mean_absolute_error, "r2": metrics.r2_score}
    census = "read_csv('AdultCensusIncome.csv', normalize_names => true)"
    rows = fit("hours", census, "hours_per_week", "num_trees = 10")
    check_evaluate("hours", rows, {name: measure(rows.actual, rows.prediction) for name, measure in measures.items()})
    check_aggregates("hours", rows, "race", {
        f"{name}(actual, prediction)": lambda part, measure=measure: measure(part.actual, part.prediction)
        for name, measure in measures.items()})


check_binary("boosted", "num_trees = 30", "yes")
check_binary("shallow", "num_trees = 2, max_depth = 2", "no")
check_multiclass()
check_unseen_label()
check_regression()
finish()
