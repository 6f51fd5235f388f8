/** One chunk of rows. `scores` has an array for each output, and all arrays have an entry for each row. */
export interface ScoredRows {
  readonly scores: readonly Float64Array[];
  readonly targets: Float64Array;
  readonly weights: Float64Array;
}

export interface Loss {
  /** Gives the sum of the weighted losses, and writes their derivatives by each output's score. */
  differentiate(rows: ScoredRows, slopes: readonly Float64Array[]): number;
  /** Gives a function that writes the second derivatives by the scores of two outputs. */
  curvatures(rows: ScoredRows): (output: number, other: number, out: Float64Array) => void;
}

export const squaredLoss: Loss = {
  differentiate({ scores: [scores], targets, weights }, [slopes]) {
    let sum = 0;
    for (let row = 0; row < scores.length; row++) {
      const residual = scores[row] - targets[row];
      slopes[row] = weights[row] * residual;
      sum += slopes[row] * residual;
    }
    return sum / 2;
  },
  curvatures({ weights }) {
    return (_output, _other, out) => out.set(weights);
  },
};

/** A score is the log-odds of the class `positiveClass`. */
export function logisticLoss(positiveClass: number): Loss {
  return {
    differentiate({ scores: [scores], targets, weights }, [slopes]) {
      let sum = 0;
      for (let row = 0; row < scores.length; row++) {
        // Signs are multiplied rather than branched on, since the processor cannot predict them.
        const sign = 1 - 2 * Number(targets[row] === positiveClass);
        const wrongness = sign * scores[row];
        const size = Math.abs(wrongness);
        const odds = Math.exp(-size);
        const isWrong = Number(wrongness > 0);
        sum += weights[row] * (Math.log1p(odds) + isWrong * size);
        slopes[row] = (weights[row] * sign * (isWrong + (1 - isWrong) * odds)) / (1 + odds);
      }
      return sum;
    },
    curvatures({ scores: [scores], weights }) {
      return (_output, _other, out) => {
        for (let row = 0; row < scores.length; row++) {
          const odds = Math.exp(-Math.abs(scores[row]));
          out[row] = (weights[row] * odds) / ((1 + odds) * (1 + odds));
        }
      };
    },
  };
}

/** Writes each class's probability, and gives the sum of the weighted log losses. */
function softmax({ scores, targets, weights }: ScoredRows, probabilities: readonly Float64Array[]): number {
  const classes = scores.length;
  let loss = 0;
  for (let row = 0; row < targets.length; row++) {
    let highest = -Infinity;
    for (let output = 0; output < classes; output++) highest = Math.max(highest, scores[output][row]);
    let sum = 0;
    for (let output = 0; output < classes; output++) {
      probabilities[output][row] = Math.exp(scores[output][row] - highest);
      sum += probabilities[output][row];
    }
    for (let output = 0; output < classes; output++) probabilities[output][row] /= sum;
    loss += weights[row] * (Math.log(sum) + (highest - scores[targets[row]][row]));
  }
  return loss;
}

export const softmaxLoss: Loss = {
  differentiate(rows, slopes) {
    const { targets, weights } = rows;
    const loss = softmax(rows, slopes);
    for (let row = 0; row < targets.length; row++) slopes[targets[row]][row] -= 1;
    for (const slope of slopes) for (let row = 0; row < targets.length; row++) slope[row] *= weights[row];
    return loss;
  },
  curvatures(rows) {
    const { scores, weights } = rows;
    const probabilities = scores.map(() => new Float64Array(weights.length));
    softmax(rows, probabilities);
    return (output, other, out) => {
      const [own, others, same] = [probabilities[output], probabilities[other], Number(output === other)];
      for (let row = 0; row < weights.length; row++) out[row] = weights[row] * own[row] * (same - others[row]);
    };
  },
};
