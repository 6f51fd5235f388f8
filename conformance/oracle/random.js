/** A small seeded generator, so that a failing case can be run again from its seed. */
export class Random {
  constructor(seed) {
    this.state = seed;
  }

  /** From 0 up to but not including `bound`. */
  below(bound) {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % bound;
  }

  chance(percent) {
    return this.below(100) < percent;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Runs one of the functions. */
  oneOf(...choices) {
    return this.pick(choices)();
  }

  /** From `fewest` to `most` results of `make`. */
  some(fewest, most, make) {
    return Array.from({ length: fewest + this.below(most - fewest + 1) }, (_, index) => make(index));
  }
}
