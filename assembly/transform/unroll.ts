import {
  type BinaryExpression,
  type BlockStatement,
  type CallExpression,
  type ClassDeclaration,
  CommonFlags,
  type DoStatement,
  type ForStatement,
  type FunctionDeclaration,
  type IdentifierExpression,
  type IfStatement,
  type IntegerLiteralExpression,
  Node,
  NodeKind,
  type Parser,
  type Statement,
  type VariableStatement,
} from "assemblyscript";

/**
 * Turns `for (let i = 0; i < unrolled(N); i++) body` into N copies of `{ const i = …; body }`, so that
 * hash rounds can be written once, as their standard gives them, and still compile to straight-line code.
 */
export function unrollLoops(parser: Parser): void {
  const declarations = parser.sources
    .flatMap((source) => source.statements)
    .flatMap((statement) =>
      statement.kind === NodeKind.ClassDeclaration ? (statement as ClassDeclaration).members : statement,
    );
  for (const declaration of declarations) {
    if (declaration.kind !== NodeKind.FunctionDeclaration && declaration.kind !== NodeKind.MethodDeclaration) continue;
    const routine = declaration as FunctionDeclaration;
    routine.body &&= expand(routine.body);
  }
}

function expand(statement: Statement): Statement {
  if (statement.kind === NodeKind.Block) {
    const block = statement as BlockStatement;
    block.statements = block.statements.map(expand);
  } else if (statement.kind === NodeKind.If) {
    const branch = statement as IfStatement;
    branch.ifTrue = expand(branch.ifTrue);
  } else if (statement.kind === NodeKind.Do) {
    const loop = statement as DoStatement;
    loop.body = expand(loop.body);
  } else if (statement.kind === NodeKind.For) {
    const loop = statement as ForStatement;
    loop.body = expand(loop.body);
    const count = unrolledCount(loop);
    if (count !== undefined) {
      const passes = Array.from({ length: count }, (_, index) => pass(loop, index));
      return Node.createBlockStatement(passes, loop.range);
    }
  }
  return statement;
}

function unrolledCount({ condition }: ForStatement): number | undefined {
  if (condition?.kind !== NodeKind.Binary) return undefined;
  const bound = (condition as BinaryExpression).right;
  if (bound.kind !== NodeKind.Call) return undefined;
  const { expression, args } = bound as CallExpression;
  if ((expression as IdentifierExpression).text !== "unrolled") return undefined;
  return i64_low((args[0] as IntegerLiteralExpression).value);
}

function pass({ initializer, body, range }: ForStatement, index: number): Statement {
  const value = Node.createIntegerLiteralExpression(i64_new(index), range);
  const counters = (initializer as VariableStatement).declarations.map(({ name }) =>
    Node.createVariableDeclaration(name, null, CommonFlags.Const, null, value, range),
  );
  return Node.createBlockStatement([Node.createVariableStatement(null, counters, range), body], range);
}
