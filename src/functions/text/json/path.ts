import { compactJson, type JsonNode } from "./parse.ts";

/** A key, an index, or null for every element. */
type Step = string | number | null;

/** Reads a path such as `$.orders[0]['unit price']`. Gives null if it is not one. */
export function parsePath(path: string): Step[] | null {
  if (path[0] !== "$") return null;
  const steps: Step[] = [];
  let end = 1;
  for (const [source, dotted, quoted, index] of path.slice(1).matchAll(/\.([^.[]+)|\['([^']+)'\]|\[(\d+)\]|\[\*\]/gy)) {
    steps.push(dotted ?? quoted ?? (index ? Number(index) : null));
    end += source.length;
  }
  return end === path.length ? steps : null;
}

/** How Spark writes what it finds: a lone string `bare`, one in a list `quoted`, and after `[*][*]` arrays `flat`. */
type Style = "bare" | "quoted" | "flat";

const listOf = (items: string[]): string[] => (items.length > 0 ? [`[${items.join(",")}]`] : []);

function follow(node: JsonNode, steps: readonly Step[], at: number, style: Style): string[] {
  const each = (next: number, inner: Style): string[] => node.items.flatMap((item) => follow(item, steps, next, inner));
  if (at === steps.length) {
    if (node.kind === "array" && style === "flat") return each(at, style);
    return [node.kind === "string" && style === "bare" ? node.text : compactJson(node)];
  }
  const step = steps[at];
  if (typeof step === "string") {
    const member = node.items[node.keys.indexOf(step)];
    return member && member.kind !== "null" ? follow(member, steps, at + 1, style) : [];
  }
  if (node.kind !== "array") return [];
  const isWildcardNext = steps[at + 1] === null;
  if (step !== null)
    return step < node.items.length ? follow(node.items[step], steps, at + 1, isWildcardNext ? "quoted" : style) : [];
  if (isWildcardNext) return listOf(each(at + 2, "flat"));
  const found = each(at + 1, style === "flat" ? "flat" : "quoted");
  return found.length === 1 && style !== "quoted" ? found : listOf(found);
}

export function extractPath(root: JsonNode, steps: readonly Step[]): string | null {
  return follow(root, steps, 0, "bare")[0] ?? null;
}
