"""A job of ../workloads/walkthroughs.js with PySpark and MLlib."""

import json
import sys

from pyspark.ml import Pipeline
from pyspark.ml.classification import GBTClassifier
from pyspark.ml.evaluation import BinaryClassificationEvaluator, RegressionEvaluator
from pyspark.ml.feature import StringIndexer, VectorAssembler
from pyspark.ml.regression import GBTRegressor
from pyspark.sql import SparkSession

job = json.loads(sys.argv[1])
spark = (
    SparkSession.builder.master(f"local[{job['threads']}]")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.shuffle.partitions", job["threads"])
    .getOrCreate()
)
rows = spark.read.csv(job["path"], sep=job["separator"], header=True, inferSchema=True).where(job["isClean"])
data = rows.selectExpr(f"{job['label']} AS label", f"{job['isHeldOut']} AS held_out", *job["numbers"], *job["categories"])
data.cache()

codes = [f"{name}_code" for name in job["categories"]]
is_binary = job["metric"] == "auc"
trees = (GBTClassifier if is_binary else GBTRegressor)(
    maxIter=job["trees"],
    maxDepth=job["depth"],
    maxBins=job["bins"],
    stepSize=job["learningRate"],
    minInstancesPerNode=job["leafRows"],
)
indexer = StringIndexer(inputCols=job["categories"], outputCols=codes, handleInvalid="keep")
assembler = VectorAssembler(inputCols=job["numbers"] + codes, outputCol="features")
model = Pipeline(stages=[indexer, assembler, trees]).fit(data.where("NOT held_out"))
test = data.where("held_out")
evaluator = BinaryClassificationEvaluator() if is_binary else RegressionEvaluator(metricName="r2")
print(json.dumps([{"tested": test.count(), "metric": evaluator.evaluate(model.transform(test))}]))
