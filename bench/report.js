// How figures are printed. A target is judged only at full size.
import { median } from "./compare.js";

export function describeTimes(name, seconds) {
  const range = `(${Math.min(...seconds).toFixed(3)} to ${Math.max(...seconds).toFixed(3)})`;
  return `  ${name.padEnd(18)}${median(seconds).toFixed(3).padStart(8)} s ${range.padEnd(20)}`;
}

export function describeFigure(figure, value, target, scale) {
  const verdict = scale !== 1 ? " at full size" : value <= target ? ": met" : ": MISSED";
  return `  ${figure.replace("#", value.toFixed(2))} (target ${target}${verdict})`;
}

/** Prints the faults, and gives whether there were none. */
export function agrees(faults, peer) {
  for (const fault of faults.slice(0, 10)) console.log(`  THE ANSWER DIFFERS from ${peer}'s: ${fault}`);
  return faults.length === 0;
}

export async function timesOf(runs, action) {
  const seconds = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await action();
    seconds.push((performance.now() - start) / 1000);
  }
  return seconds;
}
