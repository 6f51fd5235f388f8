"""The functions of TRANSFORM against the transformers of Spark's MLlib."""
import itertools

import numpy as np
from pyspark.ml import Pipeline, feature

from common import Hunch, check, check_close, finish, spark_session

# Statistics are summed in another order, and Java's logarithm may differ from V8's in the last bit.
ROUNDING = 1e-10
# MLlib forms the covariance from uncentred products, which loses digits.
PCA_ROUNDING = 1e-7

hunch = Hunch()
spark = spark_session()
model_numbers = itertools.count()


def load(name: str, query: str):
    """Gives Spark the very rows that Hunch has. The first seven in ten are for training."""
    hunch.sql(f"CREATE TABLE {name} AS SELECT *, row_number() OVER () % 10 < 7 AS trains FROM ({query})")
    rows = hunch.sql(f"SELECT * FROM {name}").astype(object)
    return spark.createDataFrame(rows.where(rows.notna(), None).values.tolist(), list(rows.columns)).cache()


def theirs(rows, *stages) -> list:
    """The last stage's output for all rows, after fitting on those for training."""
    fitted = Pipeline(stages=list(stages)).fit(rows.where("trains"))
    return [row[0] for row in fitted.transform(rows).select(stages[-1].getOutputCol()).collect()]


def ours(table: str, expression: str) -> list:
    model = f"m{next(model_numbers)}"
    hunch.sql(f"""CREATE MODEL {model} USING linear_regression TRANSFORM ({expression} AS f) OPTIONS (max_iter = 1)
                  AS SELECT *, 1.5 AS label FROM {table} WHERE trains""")
    return list(hunch.sql(f"SELECT features FROM FEATURIZE(MODEL {model}, TABLE {table})").features)


def selected(table: str, expression: str) -> list:
    return list(hunch.sql(f"SELECT {expression} AS f FROM {table}").f)


def dense(vectors: list) -> np.ndarray:
    matrix = np.zeros((len(vectors), vectors[0]["size"]))
    for row, vector in zip(matrix, vectors):
        row[vector["indices"]] = vector["values"]
    return matrix


def check_sparse(name: str, our_vectors: list, their_vectors: list, tolerance: float) -> None:
    our_entries = [(row, vector["size"], *entry) for row, vector in enumerate(our_vectors)
                   for entry in zip(vector["indices"], vector["values"])]
    their_entries = [(row, vector.size, *entry) for row, vector in enumerate(their_vectors)
                     for entry in zip(vector.indices, vector.values) if entry[1] != 0]
    check_close(name, our_entries, their_entries, tolerance)


def check_text() -> None:
    # The suffix brings capitals, words of every length and white space from beyond ASCII.
    suffix = " ÉCLAIR\tΟΔΟΣ İş 寿司 a\u00a0b 🍜\n"
    rows = load("notes", f"""SELECT concat(Violations, IF(`Inspection ID` % 500 = 0, '{suffix}', '')) AS text
                             FROM read_csv('food_inspections.csv') WHERE Violations IS NOT NULL LIMIT 1500""")
    check("some text is not ASCII", any(not text.isascii() for text in selected("notes", "text")))
    tokens = feature.RegexTokenizer(inputCol="text", outputCol="words")
    stop_words = ["THE", "and", "of", "Éclair"]
    for expression, stages in {
        "tokenize(text)": [],
        "ngrams(tokenize(text), 3)": [feature.NGram(n=3, inputCol="words", outputCol="out")],
        f"remove_stop_words(tokenize(text), array{tuple(stop_words)})":
            [feature.StopWordsRemover(stopWords=stop_words, inputCol="words", outputCol="out")],
    }.items():
        check(expression, selected("notes", expression) == theirs(rows, tokens, *stages))
    idf = feature.IDF(inputCol="counts", outputCol="out")
    for size, argument in [(1 << 18, ""), (1000, ", 1000")]:
        counts = feature.HashingTF(numFeatures=size, inputCol="words", outputCol="counts")
        hashed = f"hashing_tf(tokenize(text){argument})"
        check_sparse(hashed, selected("notes", hashed), theirs(rows, tokens, counts), 0)
        weighted = theirs(rows, tokens, counts, idf)
        for expression in [f"tf_idf(tokenize(text){argument})", f"tf_idf({hashed})"]:
            check_sparse(expression, ours("notes", expression), weighted, ROUNDING)


def check_columns() -> None:
    rows = load("bank", """SELECT job, day, age::DOUBLE AS age, balance::DOUBLE AS balance, duration, pdays,
                           nullif(pdays, -1)::DOUBLE AS gappy FROM read_csv('bank.csv') LIMIT 4000""")

    def compare(expression: str, *stages, tolerance: float = 0) -> None:
        expected = [value.toArray() if hasattr(value, "toArray") else [value] for value in theirs(rows, *stages)]
        check_close(expression, dense(ours("bank", expression)), expected, tolerance)

    for column in ["job", "day"]:
        indexer = feature.StringIndexer(inputCol=column, outputCol="index")
        compare(f"string_index({column})", indexer)
        compare(f"one_hot({column})", indexer, feature.OneHotEncoder(inputCol="index", outputCol="out"))
    for strategy in ["mean", "median", "mode"]:
        imputer = feature.Imputer(strategy=strategy, relativeError=0, inputCol="gappy", outputCol="out")
        compare(f"impute(gappy, '{strategy}')", imputer, tolerance=ROUNDING)
    for column, buckets in [("balance", 7), ("pdays", 10)]:
        discretizer = feature.QuantileDiscretizer(numBuckets=buckets, relativeError=0, inputCol=column, outputCol="out")
        compare(f"quantile_bucket({column}, {buckets})", discretizer)
    bucketizer = feature.Bucketizer(splits=[18, 30, 45, 95], inputCol="age", outputCol="out")
    compare("bucketize(age, array(18, 30, 45, 95))", bucketizer)
    compare("binarize(age, 40)", feature.Binarizer(threshold=40, inputCol="age", outputCol="out"))

    balance = feature.VectorAssembler(inputCols=["balance"], outputCol="vector")
    on_vector = {"inputCol": "vector", "outputCol": "out"}
    compare("standard_scale(balance)", balance, feature.StandardScaler(withMean=True, **on_vector), tolerance=ROUNDING)
    compare("min_max_scale(balance)", balance, feature.MinMaxScaler(**on_vector), tolerance=ROUNDING)

    columns = ["age", "balance", "duration", "pdays", "day"]
    assembler = feature.VectorAssembler(inputCols=columns, outputCol="vector")
    expected = np.array([vector.toArray() for vector in theirs(rows, assembler, feature.PCA(k=4, **on_vector))])
    projected = dense(ours("bank", f"pca(array({', '.join(columns)}), 4)"))
    # MLlib leaves each component's sign to chance.
    check_close("pca", projected, expected * np.sign((projected * expected).sum(axis=0)), PCA_ROUNDING)


check_text()
check_columns()
finish()
