/** A script's syntax tree, with ESTree's names. `start` is an offset in the text. */
export type AnyNode = { start: number } & (
  | { type: 'BlockStatement'; body: AnyNode[] }
  | { type: 'IfStatement'; test: AnyNode; consequent: AnyNode; alternate?: AnyNode | undefined }
  | { type: 'ExpressionStatement'; expression: AnyNode }
  | { type: 'AssignmentExpression'; operator: string; left: AnyNode; right: AnyNode }
  | { type: 'BinaryExpression' | 'LogicalExpression'; operator: string; left: AnyNode; right: AnyNode }
  | { type: 'ConditionalExpression'; test: AnyNode; consequent: AnyNode; alternate: AnyNode }
  | { type: 'UnaryExpression'; operator: string; argument: AnyNode }
  | { type: 'MemberExpression'; object: AnyNode; property: AnyNode }
  | { type: 'CallExpression'; callee: AnyNode; arguments: AnyNode[] }
  | { type: 'Identifier'; name: string }
  | { type: 'Literal'; value: number }
);
