// Times Hunch beside its peers, each in a process of its own, and prints the ratios if their answers agree.
import { spawnSync } from "node:child_process";
import { availableParallelism, cpus, loadavg } from "node:os";
import { Argument, InvalidArgumentError, program } from "commander";
import { pythonWith } from "../scripts/python.js";
import { disagreements, median } from "./compare.js";
import { pathInBench } from "./folders.js";
import { WORKLOADS } from "./workloads/index.js";

const THREADS = 2;

function positive(isValid) {
  return (text) => {
    if (isValid(Number(text)) && Number(text) > 0) return Number(text);
    throw new InvalidArgumentError(`Give a positive ${isValid === Number.isInteger ? "whole " : ""}number.`);
  };
}

function runSide(side, job, { python, runs }) {
  const [command, ...args] =
    side === "hunch"
      ? [process.execPath, pathInBench("sides/hunch.js")]
      : [python, pathInBench("sides/peers.py"), side];
  const { status, stdout, error } = spawnSync(command, args, {
    input: JSON.stringify({ ...job, runs, threads: THREADS }),
    env: { ...process.env, OMP_NUM_THREADS: String(THREADS) },
    stdio: ["pipe", "pipe", "inherit"],
  });
  if (status !== 0) throw new Error(`${side} failed${error ? `: ${error.message}` : ""}`);
  const measured = JSON.parse(stdout);
  return { ...measured, side, time: median(measured.seconds) };
}

function describeSide({ side, version, time, seconds, peakBytes, answer }, tolerances = {}) {
  const range = `(${Math.min(...seconds).toFixed(3)} to ${Math.max(...seconds).toFixed(3)})`;
  const inexact = answer.flatMap(Object.entries).filter(([column]) => column in tolerances);
  return [
    `  ${`${side} ${version}`.padEnd(16)}${time.toFixed(3).padStart(8)} s ${range.padEnd(18)}`,
    `peak ${(peakBytes / 1e6).toFixed(0).padStart(5)} MB`,
    ...inexact.map(([column, value]) => `${column} ${value.toFixed(4)}`),
  ].join("  ");
}

/** Gives whether the answers agreed. */
function runBesidePeers({ target, tolerances, jobs }, options) {
  const { hunch, ...peerJobs } = jobs(options.scale, options.python);
  const ours = runSide("hunch", hunch, options);
  const peers = Object.entries(peerJobs).map(([side, job]) => runSide(side, job, options));
  // Models that learn from fewer rows differ more by chance.
  const slack = 1 / Math.sqrt(Math.min(1, options.scale));
  const faults = peers.flatMap(({ side, answer }) =>
    disagreements(ours.answer, answer, tolerances, slack).map(
      (fault) => `  THE ANSWER DIFFERS from ${side}'s: ${fault}`,
    ),
  );
  if (faults.length > 0) {
    console.log(faults.join("\n"));
    return false;
  }
  for (const measured of [ours, ...peers]) console.log(describeSide(measured, tolerances));
  const [fastest] = peers.toSorted((a, b) => a.time - b.time);
  const ratio = ours.time / fastest.time;
  const verdict = options.scale !== 1 ? " at full size" : ratio <= target ? ": met" : ": MISSED";
  console.log(`  ratio ${ratio.toFixed(2)} x ${fastest.side} (target ${target.toFixed(1)}${verdict})`);
  return true;
}

program
  .name("npm run bench --")
  .addArgument(new Argument("[workloads...]", "all by default").choices(WORKLOADS.map(({ name }) => name)))
  .option("--scale <share>", "use this share of the rows", positive(Number.isFinite), 1)
  .option("--runs <n>", "take the median of this many runs", positive(Number.isInteger), 5)
  .option("--python <path>", "a Python that has the peers already")
  .action(async (names, { scale, runs, python }) => {
    const chosen = WORKLOADS.filter(({ name }) => names.length === 0 || names.includes(name));
    if (chosen.some(({ jobs }) => jobs)) python ??= pythonWith(pathInBench("requirements.txt"), "bench");
    console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node.js ${process.versions.node}`);
    console.log(`${THREADS} threads each, medians of ${runs} runs, synthetic data at ${scale} x the stated rows`);
    if (loadavg()[0] > availableParallelism() - THREADS + 1) {
      console.log("The machine is busy. That slows the peers' thread pools most, and so flatters the ratios.");
    }
    for (const workload of chosen) {
      console.log(`\n${workload.name}: ${workload.description}`);
      const isRight = workload.jobs
        ? runBesidePeers(workload, { scale, runs, python })
        : await workload.run({ scale, threads: THREADS });
      if (!isRight) process.exitCode = 1;
    }
  });

try {
  await program.parseAsync();
} catch (error) {
  program.error(`error: ${error.message}`);
}
