"""The tree learners beside XGBoost, LightGBM and scikit-learn, and their explanations beside Shapley's definition."""
from itertools import combinations
from math import factorial

import lightgbm
import numpy as np
import pandas as pd
import xgboost
from common import Hunch, check, check_close, finish
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.metrics import r2_score, roc_auc_score
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

# About what another seed changes a held-out AUC or R2 by on the larger sets. Every side's seed is fixed.
SHORTFALL = 0.003
# scikit-learn's forest takes minutes on more rows than this.
FOREST_ROWS = 30_000

TAXI = """passenger_count BETWEEN 1 AND 7 AND tip_amount >= 0 AND tip_amount < 30 AND fare_amount >= 1
  AND fare_amount < 150 AND trip_distance > 0 AND trip_distance < 100 AND trip_time_in_secs BETWEEN 31 AND 7199"""
INSPECTIONS = "facility_type, risk, city, zip::STRING AS zip, inspection_type, results = 'Fail' AS label, n"
# The file, the columns with the label among them, and the rows that are usable.
SETS = {
    "bank": ("bank.csv", "* EXCEPT (deposit), deposit AS label", "true"),
    "census": ("AdultCensusIncome.csv", "* EXCEPT (income), income AS label", "true"),
    "tip_amount": ("taxi_2013_12.tsv", "* EXCEPT (tip_amount, tipped), tip_amount AS label", TAXI),
    "tipped": ("taxi_2013_12.tsv", "* EXCEPT (tip_amount, tipped), tipped AS label", TAXI),
    "penguins": ("penguins.csv", "* EXCEPT (species), species AS label", "true"),
    "inspections": ("food_inspections.csv", INSPECTIONS, "results IN ('Fail', 'Pass', 'Pass w/ Conditions')"),
}

hunch = Hunch()


def load(name):
    """Makes the table `name`, whose rows are numbered by `n`, and gives it as a frame with text as categories."""
    file, columns, usable = SETS[name]
    numbered = f"SELECT *, row_number() OVER () AS n FROM read_csv('{file}', normalize_names => true)"
    hunch.sql(f"CREATE TEMPORARY TABLE {name} AS SELECT {columns} FROM ({numbered}) WHERE {usable}")
    frame = hunch.sql(f"SELECT * FROM {name}")
    return frame.astype({column: "category" for column in frame.select_dtypes(exclude="number")})


def our_score(name, learner, rows="true"):
    hunch.sql(f"""CREATE OR REPLACE TEMPORARY MODEL m USING {learner}
      AS SELECT * EXCEPT (n) FROM {name} WHERE n % 10 < 7 AND {rows}""")
    metrics = hunch.sql(f"SELECT * FROM EVALUATE(MODEL m, (SELECT * FROM {name} WHERE n % 10 >= 7 AND {rows}))")
    return metrics["r2" if "r2" in metrics else "auc"][0]


def peer_score(frame, regressor, classifier, one_hot=False):
    features, trains = frame.drop(columns=["label", "n"]), frame.n % 10 < 7
    features = pd.get_dummies(features).to_numpy("float32") if one_hot else features
    if frame.label.dtype == float:
        predicted = regressor.fit(features[trains], frame.label[trains]).predict(features[~trains])
        return r2_score(frame.label[~trains], predicted)
    labels = pd.factorize(frame.label, sort=True)[0]
    shares = classifier.fit(features[trains], labels[trains]).predict_proba(features[~trains])
    return roc_auc_score(labels[~trains], shares[:, 1] if shares.shape[1] == 2 else shares, multi_class="ovr")


def check_score(name, ours, peers):
    figures = ", ".join(f"{side} {score:.4f}" for side, score in {"Hunch": ours, **peers}.items())
    check(name, ours >= max(peers.values()) - SHORTFALL, figures)


def compare_defaults(name):
    frame = load(name)
    ours = our_score(name, "gbt")
    xgb, lgb = {"enable_categorical": True, "n_jobs": 1}, {"verbosity": -1, "n_jobs": 1}
    makers = {
        "XGBoost": lambda: (xgboost.XGBRegressor(**xgb), xgboost.XGBClassifier(**xgb)),
        "LightGBM": lambda: (lightgbm.LGBMRegressor(**lgb), lightgbm.LGBMClassifier(**lgb)),
    }
    # Native categories or one-hot columns, whichever is better. On the large taxi file, only the first is tried.
    codings = [False] if len(frame) > 100_000 else [False, True]
    peers = {side: max(peer_score(frame, *make(), coding) for coding in codings) for side, make in makers.items()}
    check_score(f"gbt on {name}", ours, peers)

    period = len(frame) // FOREST_ROWS | 1
    period += 2 * (period % 5 == 0)  # so that it shares no factor with the split's
    forests = RandomForestRegressor(random_state=0), RandomForestClassifier(random_state=0)
    theirs = peer_score(frame[frame.n % period == 0], *forests, one_hot=True)
    ours = our_score(name, "random_forest", f"n % {period} = 0")
    check_score(f"random_forest on {name}", ours, {"scikit-learn": theirs})


def compare_single_trees():
    """With a bin for every value, and leaves too large for gains to tie, both must grow the same tree."""
    columns = ["age", "education_num", "capital_gain", "capital_loss"]
    frame = hunch.sql("SELECT * FROM census")
    for label, impurity, peer in [
        ("hours_per_week", "variance", DecisionTreeRegressor()),
        ("label", "gini", DecisionTreeClassifier(criterion="gini")),
        ("label", "entropy", DecisionTreeClassifier(criterion="entropy")),
        ("relationship", "gini", DecisionTreeClassifier(criterion="gini")),
        ("relationship", "entropy", DecisionTreeClassifier(criterion="entropy")),
    ]:
        hunch.sql(f"""CREATE OR REPLACE TEMPORARY MODEL m USING decision_tree
          OPTIONS (label = '{label}', weight = 'fnlwgt', impurity = '{impurity}',
                   max_depth = 5, min_instances_per_node = 50)
          AS SELECT {", ".join(columns)}, fnlwgt, {label} FROM census""")
        peer.set_params(max_depth=5, min_samples_leaf=50).fit(frame[columns], frame[label], frame.fnlwgt)
        if impurity == "variance":
            theirs = peer.predict(frame[columns])
        else:
            shares = peer.predict_proba(frame[columns])
            theirs = shares[:, 1] if shares.shape[1] == 2 else shares.max(axis=1)
        ours = hunch.sql("SELECT raw_prediction FROM PREDICT(MODEL m, TABLE census, raw => true)").raw_prediction
        # Only the order of additions differs.
        check_close(f"decision_tree for {label} by {impurity}", ours, theirs, 1e-9)
        importances = hunch.sql("SELECT * FROM FEATURE_IMPORTANCE(MODEL m)").set_index("feature").importance
        check_close("  its importances", importances[columns], peer.feature_importances_, 1e-9)


def shapley_values(features, worth_of):
    subsets = [frozenset(subset) for size in range(len(features) + 1) for subset in combinations(features, size)]
    worths = {subset: worth_of(subset) for subset in subsets}
    weight = lambda size: factorial(size) * factorial(len(features) - size - 1) / factorial(len(features))
    added = lambda feature, others: worths[others | {feature}] - worths[others]
    return [sum(weight(len(s)) * added(feature, s) for s in subsets if feature not in s) for feature in features]


def compare_explanations(learner, label, options):
    """Uses nothing but the rows of TREES. Their conditions are run as SQL, to see which way each row goes."""
    features = [name for name in ["label", "island", "sex", "bill_length_mm", "body_mass_g"] if name != label]
    hunch.sql(f"""CREATE OR REPLACE TEMPORARY MODEL m USING {learner} OPTIONS (label = '{label}', {options})
      AS SELECT {", ".join(features)}, {label} FROM penguins""")
    nodes = hunch.sql("SELECT *, class AS served FROM TREES(MODEL m) ORDER BY tree, node")
    conditions = list(nodes.condition.dropna().unique())
    tests = ", ".join(f"coalesce({condition}, false) AS left_{index}" for index, condition in enumerate(conditions))
    explained = hunch.sql(f"SELECT prediction, contributions, {tests} FROM EXPLAIN_PREDICT(MODEL m, TABLE penguins)")
    goes_left = {condition: explained[f"left_{index}"].to_numpy() for index, condition in enumerate(conditions)}
    trees = [list(tree.itertuples()) for _, tree in nodes.groupby("tree")]

    def expected(tree, node, known):
        if pd.isna(node.feature):
            return node.value
        left, right = tree[int(node.left_child)], tree[int(node.right_child)]
        share = goes_left[node.condition] if node.feature in known else left.cover / node.cover
        return share * expected(tree, left, known) + (1 - share) * expected(tree, right, known)

    def worth_of(known):
        serves = lambda tree: True if pd.isna(tree[0].served) else (explained.prediction == tree[0].served).to_numpy()
        total = sum(serves(tree) * expected(tree, tree[0], known) for tree in trees) + np.zeros(len(explained))
        return total if learner == "gbt" else total / len(trees)

    ours = [[row[feature] for row in explained.contributions] for feature in features]
    # Both are exact but for rounding, and a body mass is in the thousands.
    check_close(f"SHAP values of {learner} for {label}", ours, shapley_values(features, worth_of), 1e-9)


for data_set in SETS:
    compare_defaults(data_set)
compare_single_trees()
for predicted in ["body_mass_g", "sex", "label"]:
    compare_explanations("gbt", predicted, "num_trees = 5, max_depth = 4")
for predicted in ["body_mass_g", "sex"]:
    compare_explanations("random_forest", predicted, "num_trees = 4, max_depth = 6")
    compare_explanations("decision_tree", predicted, "max_depth = 8")
finish()
