const NEWTON_STEPS = 8;

/**
 * The Gauss-Legendre rule on [0, 1]: `count` points, and then their weights. It integrates exactly every polynomial of
 * a degree below 2 * `count`.
 */
export function gaussLegendre(count: number): Float64Array {
  const rule = new Float64Array(2 * count);
  for (let index = 0; index < count; index++) {
    // The points are the roots of a Legendre polynomial, which lie close to these cosines.
    let x = Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      let [lower, value] = [1, x];
      for (let degree = 2; degree <= count; degree++) {
        [lower, value] = [value, ((2 * degree - 1) * x * value - (degree - 1) * lower) / degree];
      }
      slope = (count * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    rule[index] = (1 - x) / 2;
    rule[count + index] = 1 / ((1 - x * x) * slope * slope);
  }
  return rule;
}
