// The two common forms of a workload: one job beside some peers, and a suite of queries beside DuckDB.
import { disagreements, median } from "./compare.js";
import { agrees, describeFigure, describeTimes } from "./report.js";
import { runSide } from "./sides/run-side.js";

const MEMORY_TARGET = 1.5;

const describePeak = ({ peakBytes }) => `peak ${(peakBytes / 1e6).toFixed(0).padStart(5)} MB`;

function describeSide(measured, tolerances = {}) {
  const { side, version, seconds, answer } = measured;
  const inexact = answer.flatMap(Object.entries).filter(([column]) => column in tolerances);
  const figures = inexact.map(([column, value]) => `${column} ${value.toFixed(4)}`);
  return [describeTimes(`${side} ${version}`, seconds), describePeak(measured), ...figures].join("  ");
}

const describeMemory = (ours, peer, scale) =>
  describeFigure(`memory # x ${peer.side}`, ours.peakBytes / peer.peakBytes, MEMORY_TARGET, scale);

/** `jobs(scale, python)` makes the data, and gives a job for `hunch` and one for each peer, in the forms of ./sides. */
export function besidePeers({ target, tolerances, isLarge = true, jobs }) {
  return (options) => {
    const { scale, python } = options;
    const { hunch, ...peerJobs } = jobs(scale, python());
    const run = (side, job) => runSide(side, job, { ...options, python: python() });
    const ours = run("hunch", hunch);
    const peers = Object.entries(peerJobs).map(([side, job]) => run(side, job));
    // Models that learn from fewer rows differ more by chance.
    const slack = 1 / Math.sqrt(Math.min(1, scale));
    if (!peers.every(({ side, answer }) => agrees(disagreements(ours.answer, answer, tolerances, slack), side)))
      return false;
    for (const measured of [ours, ...peers]) console.log(describeSide(measured, tolerances));
    const [fastest] = peers.toSorted((a, b) => median(a.seconds) - median(b.seconds));
    const ratio = median(ours.seconds) / median(fastest.seconds);
    console.log(describeFigure(`ratio # x ${fastest.side}`, ratio, target, scale));
    if (isLarge) console.log(describeMemory(ours, fastest, scale));
    return true;
  };
}

/** `job(scale)` gives `setUp` and `suite`, a query by each name, which both sides run as they are. */
export function suiteBesideDuckDb({ meanTarget, worstTarget, job }) {
  return (options) => {
    const { scale, python } = options;
    const given = job(scale);
    const [ours, peer] = ["hunch", "duckdb"].map((side) => runSide(side, given, { ...options, python: python() }));
    const names = Object.keys(given.suite);
    const faults = names.flatMap((name) =>
      disagreements(ours.suite[name].answer, peer.suite[name].answer).map((fault) => `${name}: ${fault}`),
    );
    if (!agrees(faults, "duckdb")) return false;
    const ratios = names.map((name) => {
      const [own, theirs] = [ours, peer].map(({ suite }) => suite[name].seconds);
      const ratio = median(own) / median(theirs);
      console.log(`${describeTimes(name, own)} duckdb ${median(theirs).toFixed(3)} s  ratio ${ratio.toFixed(2)}`);
      return ratio;
    });
    const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
    console.log(`  hunch ${ours.version} ${describePeak(ours)}, duckdb ${peer.version} ${describePeak(peer)}`);
    console.log(describeFigure("geometric mean # x duckdb", mean, meanTarget, scale));
    console.log(describeFigure("worst # x duckdb", Math.max(...ratios), worstTarget, scale));
    console.log(describeMemory(ours, peer, scale));
    return true;
  };
}
