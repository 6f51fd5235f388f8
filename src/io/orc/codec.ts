import type { Codec } from "../format.ts";
import { naming } from "./damage.ts";
import type { OrcOptions, OrcWriteOptions } from "./format.ts";
import { inspect } from "./inspect.ts";
import { readStripe, type StripeSpec } from "./read-stripe.ts";
import { orcWriter, type StripeSummary } from "./write-file.ts";

export const orcCodec: Codec<OrcOptions, OrcWriteOptions, StripeSpec, StripeSummary> = {
  inspectFile: (file, options) => naming(file, undefined, () => inspect(file, options)),
  read: readStripe,
  writer: orcWriter,
};
