// Ten times the rows should take at most twelve times as long.
import { median } from "../compare.js";
import { signalsCsv } from "../data/signals.js";
import { describeFigure, describeTimes } from "../report.js";
import { runSide } from "../sides/run-side.js";
import { analystJob, RIDES } from "./analyst.js";
import { CREATE_MODEL } from "./boosting.js";
import { loadCsv } from "./sql.js";

const TARGET = 12;

export const sqlScaling = {
  name: "scaling",
  description: `the analyst queries on ${RIDES / 10} rows, and on ten times as many`,
  run(options) {
    const { scale } = options;
    const [small, large] = [RIDES / 10, RIDES].map(
      (rows) => runSide("hunch", analystJob(Math.ceil(rows * scale)), options).suite,
    );
    const totalOf = (suite) => Object.values(suite).reduce((sum, { seconds }) => sum + median(seconds), 0);
    for (const [name, { seconds }] of Object.entries(large))
      console.log(`${describeTimes(name, seconds)} ${(median(seconds) / median(small[name].seconds)).toFixed(1)} x`);
    console.log(describeFigure("all together take # x as long", totalOf(large) / totalOf(small), TARGET, scale));
    return true;
  },
};

export const trainingScaling = {
  name: "train-scaling",
  description: "train on 1000000 rows, and once on ten copies of them with noise added",
  run(options) {
    const load = loadCsv("signals", signalsCsv(Math.ceil(1_000_000 * options.scale), 1));
    const noisy = Array.from({ length: 28 }, (_, i) => `x${i} + rand(${i}) / 100 AS x${i}`).join(", ");
    const [small, large] = [1, 10].map((copies) => {
      const parts = Array(copies).fill("TABLE signals").join(" UNION ALL ");
      const setUp = [load, `CREATE TABLE training AS SELECT label, ${noisy} FROM (${parts})`, "DROP TABLE signals"];
      const job = { setUp, timed: CREATE_MODEL, reset: "DROP MODEL signal", ...(copies > 1 && { runs: 1 }) };
      const { seconds, peakBytes } = runSide("hunch", job, options);
      console.log(`${describeTimes(`${copies} x`, seconds)} peak ${(peakBytes / 1e6).toFixed(0)} MB`);
      return median(seconds);
    });
    console.log(describeFigure("ten times the rows take # x as long", large / small, TARGET, options.scale));
    return true;
  },
};
