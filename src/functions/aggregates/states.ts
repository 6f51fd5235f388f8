import { vectorOf } from "../../columns/build.ts";
import { allocate, grown } from "../../columns/memory.ts";
import { type DataType, DOUBLE, layoutOf } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Float64Vector, float64Vector, type Vector } from "../../columns/vector.ts";
import type { Accumulator, AggregateOverload } from "../declaration.ts";

/** Null as soon as some value is more than a number. */
function numbersByGroup(groupCount: number, valueFor: (group: number) => Value): Vector | null {
  const values = allocate(Float64Array, groupCount);
  let nulls: Uint8Array | null = null;
  for (let group = 0; group < groupCount; group++) {
    const value = valueFor(group);
    if (typeof value === "number") values[group] = value;
    else if (value !== null) return null;
    else {
      nulls ??= allocate(Uint8Array, groupCount);
      nulls[group] = 1;
    }
  }
  return float64Vector(values, nulls);
}

export function byGroup(type: DataType, groupCount: number, valueFor: (group: number) => Value): Vector {
  const values = new Array<Value>(groupCount);
  for (let group = 0; group < groupCount; group++) values[group] = valueFor(group);
  return vectorOf(type, values);
}

/** Like `byGroup`, and quicker for numbers, but it may ask for a group twice. */
export function byGroupRepeatably(type: DataType, groupCount: number, valueFor: (group: number) => Value): Vector {
  const isNumber = layoutOf(type) === "float64" || layoutOf(type) === "exact";
  return (isNumber && numbersByGroup(groupCount, valueFor)) || byGroup(type, groupCount, valueFor);
}

/**
 * An aggregate's state as `width` doubles, of which the first counts the rows. A state starts as zeros, and that of
 * group g lies at `states[g * width]`, so that a row touches one cache line.
 */
export interface NumericState {
  readonly width: number;
  update(states: Float64Array, groups: Int32Array, args: readonly Vector[]): void;
  /** Folds the state of later rows into `state`. Neither is empty. */
  combine(state: Float64Array, later: Float64Array): void;
}

/** Gives the result of a state that has rows. */
export type Conclusion = (state: Float64Array) => Value;

interface Outcome {
  readonly result: DataType;
  readonly conclude: Conclusion;
  /** The result for a group with no rows, if that is not NULL. */
  readonly whenEmpty?: Value;
}

class NumericAccumulator implements Accumulator {
  private readonly kind: NumericState;
  private readonly outcome: Outcome;
  private states: Float64Array = new Float64Array(0);

  constructor(kind: NumericState, outcome: Outcome) {
    this.kind = kind;
    this.outcome = outcome;
  }

  add(groups: Int32Array, args: readonly Vector[], groupCount: number): void {
    this.kind.update(this.statesOf(groupCount), groups, args);
  }

  merge(groups: Int32Array, partials: readonly Vector[], groupCount: number): void {
    const { width } = this.kind;
    const states = this.statesOf(groupCount);
    const columns = partials.map((partial) => (partial as Float64Vector).values);
    const [state, later] = [new Float64Array(width), new Float64Array(width)];
    for (let i = 0; i < groups.length; i++) {
      if (columns[0][i] === 0) continue;
      const at = groups[i] * width;
      for (let slot = 0; slot < width; slot++) {
        state[slot] = states[at + slot];
        later[slot] = columns[slot][i];
      }
      const merged = state[0] === 0 ? later : state;
      if (merged === state) this.kind.combine(state, later);
      for (let slot = 0; slot < width; slot++) states[at + slot] = merged[slot];
    }
  }

  partials(groupCount: number): Vector[] {
    const { width } = this.kind;
    const states = this.statesOf(groupCount);
    return Array.from({ length: width }, (_, slot) => {
      const column = allocate(Float64Array, groupCount);
      for (let group = 0; group < groupCount; group++) column[group] = states[group * width + slot];
      return float64Vector(column);
    });
  }

  finish(groupCount: number): Vector {
    const { width } = this.kind;
    const { result, conclude, whenEmpty = null } = this.outcome;
    const states = this.statesOf(groupCount);
    const state = new Float64Array(width);
    return byGroupRepeatably(result, groupCount, (group) => {
      for (let slot = 0; slot < width; slot++) state[slot] = states[group * width + slot];
      return state[0] === 0 ? whenEmpty : conclude(state);
    });
  }

  private statesOf(groupCount: number): Float64Array {
    this.states = grown(this.states, groupCount * this.kind.width);
    return this.states;
  }
}

export function numericAggregate(
  parameters: readonly DataType[],
  kind: NumericState,
  outcome: Outcome,
): AggregateOverload {
  return {
    parameters,
    result: outcome.result,
    partialTypes: new Array(kind.width).fill(DOUBLE),
    create: () => new NumericAccumulator(kind, outcome),
  };
}
