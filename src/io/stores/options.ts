// The options that all kinds of store have, and the ways in which theirs are checked.
import { booleanOption, numberOption, type OptionDeclaration } from "../../columns/options.ts";

type TextOption = OptionDeclaration<string | null>;
type Described = Pick<TextOption, "description" | "aliases">;

export function patternOption(pattern: RegExp, accepts: string, option: Described): TextOption {
  const parse: TextOption["parse"] = (value) => (typeof value === "string" && pattern.test(value) ? value : undefined);
  return { ...option, accepts, default: null, parse };
}

/** It goes into a header or a URL, and a line break that was pasted with it would fail much later. */
export const credentialOption = (option: Described): TextOption =>
  patternOption(/^[!-~]{1,16384}$/, "ASCII text without spaces", option);

/** An endpoint is shown, so it may hold nothing that could be a credential. */
function parseEndpoint(text: string): string | undefined {
  const full = text.includes("://") ? text : `https://${text}`;
  if (!/^https?:\/\/[^\s@?#]+$/i.test(full) || !URL.canParse(full)) return undefined;
  return new URL(full).href.replace(/\/+$/, "");
}

export function endpointOption(option: Described): TextOption {
  const accepts = "an http or https URL without a user or a query";
  return { ...option, accepts, default: null, parse: (value) => parseEndpoint(String(value)) };
}

export const commonOptions = {
  anonymous: booleanOption({
    default: false,
    aliases: ["anon"],
    description: "Whether to send no credentials, as for public data.",
  }),
  scope: patternOption(/^[^*?]+$/, "a path without wildcards", {
    description: "The bucket, container or folder whose paths the connection serves. The longest scope wins.",
  }),
  timeout: numberOption({
    default: 30,
    min: 0,
    excludesMin: true,
    max: 3600,
    description: "The seconds of silence after which a request is given up. Each is tried four times.",
  }),
};
