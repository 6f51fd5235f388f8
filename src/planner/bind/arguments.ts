import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { didYouMean } from "../../columns/suggest.ts";
import type { DataType } from "../../columns/types.ts";
import type { NamedParameters } from "../../functions/declaration.ts";
import { type Expression, type ExpressionOf, operatorCall } from "../../parser/ast.ts";
import { newColumn } from "../ids.ts";
import type { Expr } from "../plan/expression.ts";
import { clauseOf, type Environment } from "./environment.ts";
import { expandStar } from "./stars.ts";

/** Where no lambda can stand, `doc -> 'key'` is the JSON operator, and what follows it was parsed as the body. */
export function lambdaAsOperator({ parameters, body, position }: ExpressionOf<"lambda">): Expression {
  const attach = (node: Expression): Expression => {
    if (node.kind === "string" || node.kind === "number")
      return operatorCall("->", [{ kind: "name", parts: parameters, position }, node], position);
    if ((node.kind === "call" && node.isOperator) || node.kind === "and" || node.kind === "or")
      return { ...node, args: [attach(node.args[0]), ...node.args.slice(1)] };
    throw new SqlError(
      SqlState.syntaxError,
      "a lambda is allowed only as an argument of a function such as transform or filter",
      { position },
    );
  };
  return attach(parameters.length === 1 ? body : { kind: "null", position });
}

function bindLambda(node: ExpressionOf<"lambda">, offered: readonly DataType[], env: Environment): Expr {
  if (node.parameters.length > offered.length) {
    throw new SqlError(SqlState.syntaxError, `this lambda takes at most ${offered.length} parameters`, {
      position: node.position,
    });
  }
  const parameters = offered.map((type, i) => newColumn({ name: node.parameters[i]?.name ?? "", type }));
  const inside = {
    ...clauseOf(env, "a lambda"),
    aggregation: env.aggregation,
    aliases: env.aliases,
    locals: [...parameters, ...env.locals],
  };
  const body = env.binder.expression(node.body, inside);
  return { kind: "lambda", parameters, type: body.type, args: [body] };
}

/** Binds a call's arguments, with each `*` expanded. `lambdaParameters` is the function's, if it takes lambdas. */
export function bindArguments(
  nodes: readonly Expression[],
  env: Environment,
  lambdaParameters?: (types: readonly DataType[]) => readonly DataType[] | null,
): Expr[] {
  const args: Expr[] = [];
  for (const node of nodes) {
    if (node.kind === "named") throw unsupported("a named argument to this function", node.position);
    const offered = args.length > 0 && lambdaParameters?.(args.map((arg) => arg.type));
    // Where a lambda is expected, any other expression is the body of one that uses no parameter.
    if (offered)
      args.push(
        bindLambda(
          node.kind === "lambda" ? node : { kind: "lambda", parameters: [], body: node, position: node.position },
          offered,
          env,
        ),
      );
    else if (node.kind === "star") args.push(...expandStar(node, env).map(({ expr }) => expr));
    else if (node.kind === "lambda" && lambdaParameters) {
      throw new SqlError(SqlState.undefinedFunction, "the function takes no lambda after these arguments", {
        position: node.position,
      });
    } else args.push(env.binder.expression(node, env));
  }
  return args;
}

/** Puts arguments written `name => value` in their places, and `omitted` in the gaps. */
export function inDeclaredOrder(nodes: readonly Expression[], { names, omitted }: NamedParameters): Expression[] {
  const ordered: Expression[] = [];
  for (const [place, node] of nodes.entries()) {
    const { position } = node;
    const index = node.kind === "named" ? names.indexOf(node.name.name.toLowerCase()) : place;
    if (index < 0 && node.kind === "named") {
      const hint = didYouMean(node.name.name, names, "parameters");
      throw new SqlError(SqlState.undefinedFunction, `the function has no parameter "${node.name.name}"`, {
        position,
        hint,
      });
    }
    if (ordered[index])
      throw new SqlError(SqlState.syntaxError, `the parameter "${names[index]}" is given twice`, { position });
    ordered[index] = node.kind === "named" ? node.input : node;
  }
  return Array.from(
    ordered,
    (node) => node ?? { kind: "number", text: String(omitted), suffix: "", position: nodes[0].position },
  );
}
