import type { OptionValues } from "../../../columns/options.ts";
import { commonOptions, credentialOption, endpointOption, patternOption } from "../options.ts";
import { defineStore } from "../store.ts";

const options = {
  account: patternOption(/^[a-z\d]{3,24}$/, "3 to 24 small letters and digits", {
    aliases: ["account_name", "storage_account", "azure_storage_account_name"],
    description: "The storage account. The connection serves only paths that name it.",
  }),
  account_key: patternOption(/^[A-Za-z\d+/]{2,1024}={0,2}$/, "text in Base64", {
    aliases: ["key", "access_key", "shared_key", "azure_storage_account_key"],
    description: "A key of the account.",
  }),
  sas_token: credentialOption({
    aliases: ["sas", "shared_access_signature", "azure_storage_sas_token"],
    description: "A shared access signature, in place of a key.",
  }),
  endpoint: endpointOption({
    aliases: ["endpoint_url", "blob_endpoint", "account_url", "url"],
    description:
      "The URL under which the account's containers are. Without it, `https://account.blob.core.windows.net`.",
  }),
  ...commonOptions,
};

export type AzureOptions = OptionValues<typeof options>;

const AUTHORITY = /^(\$?[a-z\d][a-z\d-]{2,62})@([a-z\d]{3,24})\.(?:blob|dfs)\.core\.windows\.net$/;

const endpointOf = ({ endpoint, account }: AzureOptions): string =>
  endpoint ?? `https://${account}.blob.core.windows.net`;

export const azure = defineStore({
  name: "azure",
  description: "Azure Blob Storage and Data Lake Storage, for `wasb[s]://` and `abfs[s]://` paths.",
  schemes: ["wasb", "wasbs", "abfs", "abfss"],
  example: "abfss://container@account.dfs.core.windows.net/folder/file",
  options,
  secrets: ["account_key", "sas_token"],
  parseAuthority(authority) {
    const match = AUTHORITY.exec(authority.toLowerCase());
    return match ? { account: match[2], bucket: match[1] } : undefined;
  },
  accountOf: ({ account }) => account ?? "",
  faultOf({ account, account_key, sas_token, anonymous }) {
    if (!account) return "an azure connection needs an account";
    const ways = [account_key, sas_token, anonymous].filter(Boolean);
    return ways.length === 1 ? undefined : "an azure connection needs one of account_key, sas_token and anonymous true";
  },
  originsOf: (given) => [new URL(endpointOf(given)).origin],
  async open(given, container, transport) {
    const { openContainer } = await import("./container.ts");
    return openContainer(given, `${endpointOf(given)}/${container}`, transport);
  },
});
