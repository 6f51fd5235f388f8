"""Runs a client's steps as they are defined, and prints the transcript that run.js reads."""
import asyncio
import inspect
import os
import traceback

ON_HUNCH = os.environ["SERVER"] == "hunch"
CERTIFICATE = os.environ["CERTIFICATE"]
URL = "{PGUSER}:{PGPASSWORD}@{PGHOST}:{PGPORT}/{PGDATABASE}".format_map(os.environ)

# Each takes its driver's placeholders. From the airport, 10 miles cost 40.
TRAIN = """CREATE OR REPLACE MODEL fare USING linear_regression OPTIONS (label = 'fare', reg_param = {})
           AS SELECT miles, fare FROM trips WHERE zone = {}"""
PREDICT = "SELECT round(prediction, 3) FROM PREDICT(MODEL fare, (SELECT {} AS miles))"
# At a threshold of 0.1 every trip is taken to be from the airport, and at 0.9 none.
CLASSIFY = "SELECT count(*) FROM PREDICT(MODEL from_airport, TABLE trips, threshold => {}) WHERE prediction"
NESTED = "SELECT map('a', 1) AS m, named_struct('x', 1.5, 'y', array('z')) AS s"
NESTED_VALUES = ({"a": 1}, {"x": 1.5, "y": ["z"]})


async def collect(answers):
    return [answer async for answer in answers] if inspect.isasyncgen(answers) else await answers


def step(function):
    """What the function yields must be the same on Hunch as on PostgreSQL."""
    print("#", function.__name__.replace("_", " "), flush=True)
    try:
        answers = function()
        if inspect.isasyncgen(answers) or inspect.iscoroutine(answers):
            answers = asyncio.run(collect(answers))
        for answer in answers or []:
            print(" ", repr(answer))
    except Exception as error:
        line = traceback.extract_tb(error.__traceback__)[1:2]
        print("!", f"line {line[0].lineno}:" if line else "", repr(error))


def hunch_step(function):
    """PostgreSQL cannot run this one, so it states what it expects."""
    if ON_HUNCH:
        step(function)


def expect(actual, expected):
    assert actual == expected, f"expected {expected!r}, got {actual!r}"


def failure(function, *args, **options):
    try:
        function(*args, **options)
    except Exception as error:
        return error
    raise AssertionError("expected an error")
