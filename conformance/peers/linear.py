"""Linear and logistic regression against Spark MLlib, both run until they converge."""
import numpy as np
import pandas as pd
from common import Hunch, check, check_close, finish, spark_session
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import HashingTF, OneHotEncoder, RegexTokenizer, StringIndexer, VectorAssembler
from pyspark.ml.regression import LinearRegression

# Coefficients are compared in standard deviations of their feature, and for a regression of the label. MLlib's
# iterations stop on the objective, whose rounding leaves them about this far from the optimum.
TOLERANCE = 2e-5
# With thousands of coefficients Hunch iterates too, and its default `tol` stops it earlier than that.
TEXT_TOLERANCE = 1e-3

hunch = Hunch()
spark = spark_session()


def sql_options(options: dict) -> str:
    return ", ".join(f"{'weight' if name == 'weightCol' else name} = {value!r}" for name, value in options.items())


class Table:
    """The same rows on both sides, and MLlib's usual pipeline for them."""

    def __init__(self, name: str, query: str):
        hunch.sql(f"CREATE TEMPORARY TABLE {name} AS {query}")
        rows = hunch.sql(f"SELECT * FROM {name}")
        features = [column for column in rows if column not in ("label", "w")]
        numbers = [column for column in features if pd.api.types.is_numeric_dtype(rows[column])]
        texts = [column for column in features if column not in numbers]
        indexes, codes = [f"{text}_index" for text in texts], [f"{text}_code" for text in texts]
        frame = spark.createDataFrame(list(rows.astype(object).itertuples(index=False)), list(rows.columns))
        pipeline = Pipeline(stages=[
            StringIndexer(inputCols=texts, outputCols=indexes),
            OneHotEncoder(inputCols=indexes, outputCols=codes),
            VectorAssembler(inputCols=numbers + codes, outputCol="features"),
        ]).fit(frame)
        levels = [(text, level) for text, own in zip(texts, pipeline.stages[0].labelsArray) for level in own[:-1]]
        self.name, self.rows = name, rows
        self.frame = pipeline.transform(frame).select("features", "label", "w").cache()
        self.columns = [(number, "") for number in numbers] + levels + [("(intercept)", "")]
        deviations = [rows[number].std() or 1 for number in numbers] + [(rows[t] == level).std() for t, level in levels]
        self.scales = np.array(deviations + [1])

    def compare(self, title: str, learner: str, **options) -> None:
        columns = "*" if "weightCol" in options else "* EXCEPT (w)"
        hunch.sql(f"""CREATE OR REPLACE TEMPORARY MODEL m USING {learner}
                      OPTIONS ({sql_options({"label": "label", **options})}) AS SELECT {columns} FROM {self.name}""")
        listed = hunch.sql("SELECT * FROM COEFFICIENTS(MODEL m)").fillna("")
        ours = listed.pivot(index="class", columns=["feature", "category"], values="coefficient")[self.columns].values
        if learner == "linear_regression":
            model = LinearRegression(maxIter=1000, tol=1e-15, **options).fit(self.frame)
            theirs, scales = np.array([[*model.coefficients, model.intercept]]), self.scales / self.rows.label.std()
        else:
            model = LogisticRegression(maxIter=1000, tol=1e-13, **options).fit(self.frame)
            theirs, scales = np.c_[model.coefficientMatrix.toArray(), model.interceptVector.toArray()], self.scales
        check_close(f"{learner}, {title}", ours * scales, theirs * scales, TOLERANCE)
        if options.get("elasticNetParam"):
            check("  with the same zeros", ((ours == 0) == (theirs == 0)).all(), f"{(ours == 0).sum()} of {ours.size}")


def compare_settings(table: Table, learner: str, strength: float) -> None:
    elastic = {"regParam": strength, "elasticNetParam": 0.5}
    table.compare("no penalty", learner)
    table.compare("ridge", learner, regParam=strength)
    table.compare("lasso", learner, regParam=strength, elasticNetParam=1.0)
    table.compare("elastic net with weights", learner, weightCol="w", **elastic)
    table.compare("no intercept", learner, fitIntercept=False, **elastic)
    table.compare("no standardization", learner, standardization=False, **elastic)


def compare_text() -> None:
    hunch.sql("""CREATE TEMPORARY TABLE inspections AS
        SELECT coalesce(violations, '') AS violations, double(results <> 'Fail') AS label
        FROM read_csv('food_inspections.csv') WHERE results IN ('Fail', 'Pass') LIMIT 600""")
    hunch.sql("""CREATE TEMPORARY MODEL words USING logistic_regression
        TRANSFORM (hashing_tf(tokenize(violations)) AS words) OPTIONS (reg_param = 0.01)
        AS SELECT * FROM inspections""")
    rows = hunch.sql("SELECT * FROM inspections")
    frame = spark.createDataFrame(list(rows.astype(object).itertuples(index=False)), list(rows.columns))
    tokens = RegexTokenizer(inputCol="violations", outputCol="words")
    stages = [tokens, HashingTF(inputCol="words", outputCol="features")]
    model = Pipeline(stages=[*stages, LogisticRegression(regParam=0.01, maxIter=1000, tol=1e-9)]).fit(frame).stages[-1]
    listed = hunch.sql("""SELECT int(category) AS slot, coefficient FROM COEFFICIENTS(MODEL words)
        WHERE feature = 'words'""")
    ours = np.zeros(model.numFeatures)
    ours[listed.slot] = listed.coefficient
    check_close("logistic_regression, hashed text", ours, model.coefficients.toArray(), TEXT_TOLERANCE)


# Few rows, so that it shows whether a deviation is that of a sample or of the population.
PENGUINS = """SELECT body_mass_g / 1000 AS label, species, island, bill_length_mm, bill_depth_mm, 7 AS constant, sex,
    double(1 + body_mass_g % 7) AS w FROM read_csv('penguins.csv') WHERE sex IS NOT NULL"""
compare_settings(Table("masses", PENGUINS), "linear_regression", 0.05)

BANK = """SELECT double(deposit = 'yes') AS label, age / 10 AS decades, duration / 60 AS minutes, 7 AS constant,
    marital, housing, contact, double(1 + day % 5) AS w FROM read_csv('bank.csv') WHERE balance % 20 = 1"""
compare_settings(Table("bank", BANK), "logistic_regression", 0.03)

MARRIAGES = """SELECT double(CASE marital WHEN 'single' THEN 0 WHEN 'married' THEN 1 ELSE 2 END) AS label,
    age / 10 AS decades, 7 AS constant, housing, loan, double(1 + day % 5) AS w
    FROM read_csv('bank.csv') WHERE balance % 20 = 1"""
classes = Table("marriages", MARRIAGES)
classes.compare("three classes", "logistic_regression")
classes.compare("three classes, ridge", "logistic_regression", regParam=0.03)
classes.compare("three classes, elastic net", "logistic_regression", regParam=0.03, elasticNetParam=0.5, weightCol="w")
compare_text()
finish()
