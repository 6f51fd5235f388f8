import { booleanOption, numberOption, type OptionValues } from "../../columns/options.ts";
import { supervisedOptions } from "../options.ts";

export const linearOptions = {
  ...supervisedOptions,
  reg_param: numberOption({
    description: "The strength of the penalty on the coefficients.",
    default: 0,
    min: 0,
    max: 1e150,
  }),
  elastic_net_param: numberOption({
    description: "The penalty's mix, from 0 (ridge) to 1 (lasso, which sets weak coefficients to exactly 0).",
    default: 0,
    min: 0,
    max: 1,
  }),
  fit_intercept: booleanOption({ description: "Whether the model has a constant term.", default: true }),
  standardization: booleanOption({
    description: "Whether the penalty measures each coefficient by its feature's standard deviation.",
    default: true,
  }),
  max_iter: numberOption({
    description: "The most iterations of the solver.",
    default: 1000,
    integer: true,
    min: 1,
    max: 1_000_000,
  }),
  tol: numberOption({
    description: "The solver stops when its progress is less than this share of the objective that it started from.",
    default: 1e-9,
    min: 0,
    max: 1,
  }),
};

export type LinearOptions = OptionValues<typeof linearOptions>;
