import type { Task } from "../../runtime/task.ts";
import { gradientUnit } from "../gbt/objective.ts";
import { addLeaf, hasShares } from "../trees/forest.ts";
import { joinTrees } from "../trees/writer.ts";
import type { Assembly } from "./assembly.ts";
import { labelOf } from "./targets.ts";

/**
 * Estimates, from a few trees, the squared error that the mean of `trees` such trees will have on new rows. With e the
 * errors of single trees on a row, that is mean(e_i²) / trees + mean(e_i e_j, i ≠ j) (1 - 1 / trees). A class's label
 * is 1 in its own output and 0 in the others.
 */
export const estimateTask: Task<Assembly & { readonly trees: number }, number> = {
  name: "ml.forest.estimate",
  run({ set, frame, judged, grown, trees }) {
    const forest = joinTrees(
      grown.map(({ tree }) => tree),
      frame,
    );
    const unit = gradientUnit(set);
    const [errors, sums] = [frame.baseScores.slice(), frame.baseScores.slice()];
    const squaredLength = (vector: Float64Array): number => {
      let sum = 0;
      for (let output = 0; output < vector.length; output++) sum += (vector[output] / unit) ** 2;
      return sum;
    };
    let [single, singles, crossed, pairs] = [0, 0, 0, 0];
    for (let index = 0; index < judged.length; index++) {
      const label = labelOf(set, judged[index]);
      const weight = set.weights?.[judged[index]] ?? 1;
      let [squares, votes] = [0, 0];
      sums.fill(0);
      for (let tree = 0; tree < grown.length; tree++) {
        const leaf = grown[tree].leaves[index];
        if (leaf < 0) continue;
        if (hasShares(forest)) errors.fill(0)[label] = -1;
        else errors[0] = -label;
        addLeaf(forest, tree, forest.roots[tree] + leaf, errors, 0, 1);
        for (let output = 0; output < sums.length; output++) sums[output] += errors[output];
        squares += squaredLength(errors);
        votes++;
      }
      if (votes === 0) continue;
      single += (weight * squares) / votes;
      singles += weight;
      // A row with more votes has a better estimate, though not in proportion to their pairs.
      crossed += (weight * (squaredLength(sums) - squares)) / votes;
      pairs += weight * (votes - 1);
    }
    return single / singles / trees + (trees === 1 ? 0 : (crossed / pairs) * (1 - 1 / trees));
  },
};
