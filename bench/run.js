// Times Hunch beside its peers, each in a process of its own, and prints the ratios if their answers agree.
import { availableParallelism, cpus, loadavg } from "node:os";
import { Argument, InvalidArgumentError, program } from "commander";
import { pythonWith } from "../scripts/python.js";
import { pathInBench } from "./folders.js";
import { WORKLOADS } from "./workloads/index.js";

const THREADS = 2;

function positive(isValid) {
  return (text) => {
    if (isValid(Number(text)) && Number(text) > 0) return Number(text);
    throw new InvalidArgumentError(`Give a positive ${isValid === Number.isInteger ? "whole " : ""}number.`);
  };
}

program
  .name("npm run bench --")
  .addArgument(new Argument("[workloads...]", "all by default").choices(WORKLOADS.map(({ name }) => name)))
  .option("--scale <share>", "use this share of the rows", positive(Number.isFinite), 1)
  .option("--runs <n>", "take the median of this many runs", positive(Number.isInteger), 5)
  .option("--python <path>", "a Python that has the peers already")
  .action(async (names, { scale, runs, python: given }) => {
    const python = () => given ?? pythonWith(pathInBench("requirements.txt"), "bench");
    console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node.js ${process.versions.node}`);
    console.log(`${THREADS} threads each, medians of ${runs} runs, synthetic data at ${scale} x the stated rows`);
    if (loadavg()[0] > availableParallelism() - THREADS + 1) {
      console.log("The machine is busy. That slows the peers' thread pools most, and so flatters the ratios.");
    }
    for (const workload of WORKLOADS.filter(({ name }) => names.length === 0 || names.includes(name))) {
      console.log(`\n${workload.name}: ${workload.description}`);
      const lacking = workload.lacks?.();
      if (lacking) console.log(`  SKIPPED: ${lacking}`);
      else if (!(await workload.run({ scale, runs, python, threads: THREADS }))) process.exitCode = 1;
    }
  });

try {
  await program.parseAsync();
} catch (error) {
  program.error(`error: ${error.message}`);
}
