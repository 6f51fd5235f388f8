import { booleanOption, type OptionValues } from "../../../columns/options.ts";
import { commonOptions, credentialOption, endpointOption, patternOption } from "../options.ts";
import { defineStore } from "../store.ts";

const options = {
  access_key_id: credentialOption({
    aliases: ["key_id", "access_key", "aws_access_key_id", "fs.s3a.access.key"],
    description: "The id of the access key.",
  }),
  secret_access_key: credentialOption({
    aliases: ["secret", "secret_key", "aws_secret_access_key", "fs.s3a.secret.key"],
    description: "Its secret.",
  }),
  session_token: credentialOption({
    aliases: ["token", "aws_session_token", "fs.s3a.session.token"],
    description: "The token that comes with a temporary key.",
  }),
  region: {
    ...patternOption(/^[a-z\d][a-z\d-]{0,39}$/, "the name of a region", {
      aliases: ["region_name", "aws_region", "fs.s3a.endpoint.region"],
      description: "The region of the buckets. A redirect to another is not followed.",
    }),
    default: "us-east-1",
  },
  endpoint: endpointOption({
    aliases: ["endpoint_url", "url", "fs.s3a.endpoint"],
    description: "The address of a store that speaks S3. Without it, that of AWS in the region.",
  }),
  path_style: booleanOption({
    default: null,
    aliases: ["force_path_style", "path_style_access", "fs.s3a.path.style.access"],
    description: "Whether the bucket goes in the URL's path and not before its host. True if there is an `endpoint`.",
  }),
  ...commonOptions,
};

export type S3Options = OptionValues<typeof options>;

const BUCKET = /^[a-z\d][\w.-]{1,253}[a-z\d]$/i;
/** The SDK takes these endings for directory buckets and Outposts, which have hosts of their own. */
const SPECIAL_BUCKET = /--(x|xa|op)-s3$/;

function endpointOf({ endpoint, region }: S3Options): string {
  return endpoint ?? `https://s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
}

/** Only a bucket that is one plain label may stand before the host. */
function usesPathStyle({ path_style, endpoint }: S3Options, bucket: string): boolean {
  return (path_style ?? endpoint !== null) || !/^[a-z\d-]{3,63}$/.test(bucket);
}

export const s3 = defineStore({
  name: "s3",
  description: "Amazon S3 and the stores that speak its protocol, for `s3://` and `s3a://` paths.",
  schemes: ["s3", "s3a"],
  example: "s3://bucket/folder/file",
  options,
  secrets: ["access_key_id", "secret_access_key", "session_token"],
  parseAuthority: (bucket) =>
    BUCKET.test(bucket) && !SPECIAL_BUCKET.test(bucket) ? { account: "", bucket } : undefined,
  accountOf: () => "",
  faultOf({ access_key_id: id, secret_access_key: secret, session_token: token, anonymous }) {
    if (anonymous) return id || secret || token ? "an anonymous connection takes no credentials" : undefined;
    return id && secret ? undefined : "an s3 connection needs access_key_id and secret_access_key, or anonymous true";
  },
  originsOf(given, bucket) {
    const { origin, protocol, host } = new URL(endpointOf(given));
    return usesPathStyle(given, bucket) ? [origin] : [origin, `${protocol}//${bucket}.${host}`];
  },
  async open(given, bucket, transport) {
    const { openBucket } = await import("./bucket.ts");
    const settled = { ...given, endpoint: endpointOf(given), path_style: usesPathStyle(given, bucket) };
    return openBucket(settled, bucket, transport);
  },
});
