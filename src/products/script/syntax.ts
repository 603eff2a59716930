// Tokens to a tree, by JavaScript's rules of precedence and of semicolons. A parser of all JavaScript would be a fifth of
// the package's size. The tests read the same scripts with one.

import { refuseAt, SCRIPT_LIMITS, TOO_DEEP } from './language.js';
import type { Token } from './tokens.js';
import { tokensOf } from './tokens.js';
import type { AnyNode } from './tree.js';

/** The loosest first. */
const LEVELS = [['||'], ['&&'], ['==', '===', '!=', '!=='], ['<', '<=', '>', '>='], ['+', '-'], ['*', '/'], ['**']];
const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/='];

/** What is said of a word or a mark of JavaScript's that the language lacks. */
const LACKING: [RegExp, string][] = [
  [/^(?:for|while|do|break|continue)$/, 'a script has no loops: it runs once at each fixing.'],
  [/^(?:let|const|var)$/, 'a variable needs no declaration: just give it a value.'],
  [/^(?:function|=>)$/, 'a script has no functions of its own.'],
  [/^return$/, 'a script has no return. Write pay(amount), or stop().'],
  [/^\[$/, 'a list comes from the terms, or from the prices.'],
  [/^(?:\+\+|--)$/, 'write += 1 or -= 1 instead.'],
  [/^\.$/, 'a value has no properties. For an item of a list, write list[0].'],
  [/^\^$/, 'the language has no ^. For a power, write **.'],
  [/^\/\*$/, 'this comment is never closed.'],
];
const RESERVED =
  /^(?:if|else|for|while|do|break|continue|let|const|var|function|return|new|this|null|typeof|void|delete|in|instanceof|class|switch|case|default|try|catch|finally|throw|import|export|with)$/;

export class Syntax {
  private readonly tokens: Token[];
  private place = 0;
  private depth = 0;

  constructor(private readonly text: string) {
    this.tokens = tokensOf(text);
  }

  /** The statements up to this mark, where '' is the end. */
  statements(until: string): AnyNode[] {
    const body: AnyNode[] = [];
    while (!this.accept(until)) body.push(this.nested(() => this.statement()));
    return body;
  }

  private get next(): Token {
    return this.tokens[this.place];
  }

  private statement(): AnyNode {
    const { start } = this.next;
    if (this.accept(';')) return { type: 'BlockStatement', start, body: [] };
    if (this.accept('{')) return { type: 'BlockStatement', start, body: this.statements('}') };
    if (this.accept('if')) {
      this.expect('(');
      const test = this.expression(')');
      const consequent = this.nested(() => this.statement());
      const alternate = this.accept('else') ? this.nested(() => this.statement()) : undefined;
      return { type: 'IfStatement', start, test, consequent, alternate };
    }
    const expression = this.expression();
    const { kind, text, startsLine } = this.next;
    if (!this.accept(';') && kind !== 'end' && text !== '}' && !startsLine) this.unexpected(' Is a semicolon missing?');
    return { type: 'ExpressionStatement', start, expression };
  }

  private expression(closing?: string): AnyNode {
    const node = this.nested((): AnyNode => {
      const { start } = this.next;
      const left = this.binary(0);
      const operator = this.next.text;
      if (ASSIGNMENTS.includes(operator) && this.accept(operator))
        return { type: 'AssignmentExpression', start, operator, left, right: this.expression() };
      if (!this.accept('?')) return left;
      return {
        type: 'ConditionalExpression',
        start,
        test: left,
        consequent: this.expression(':'),
        alternate: this.expression(),
      };
    });
    if (closing) this.expect(closing);
    return node;
  }

  private binary(loosest: number): AnyNode {
    const first = this.next;
    let left = this.unary();
    for (;;) {
      const { text: operator, start } = this.next;
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < loosest) return left;
      if (operator === '**' && left.type === 'UnaryExpression' && first.text !== '(') {
        refuseAt(this.text, start, 'a sign before a power needs brackets: (-x) ** 2, or -(x ** 2).');
      }
      this.place++;
      const right = this.nested(() => this.binary(operator === '**' ? level : level + 1));
      left = { type: level < 2 ? 'LogicalExpression' : 'BinaryExpression', start: first.start, operator, left, right };
    }
  }

  private unary(): AnyNode {
    const { text: operator, start } = this.next;
    if (['-', '+', '!'].some((sign) => this.accept(sign)))
      return { type: 'UnaryExpression', start, operator, argument: this.nested(() => this.unary()) };
    for (let node = this.operand(); ; ) {
      if (this.accept('[')) node = { type: 'MemberExpression', start, object: node, property: this.expression(']') };
      else if (this.accept('(')) node = { type: 'CallExpression', start, callee: node, arguments: this.arguments() };
      else return node;
    }
  }

  private arguments(): AnyNode[] {
    const list: AnyNode[] = [];
    while (!this.accept(')')) {
      list.push(this.expression());
      if (this.next.text !== ')') this.expect(',', ')');
    }
    return list;
  }

  private operand(): AnyNode {
    if (this.accept('(')) return this.expression(')');
    const { kind, text, start } = this.next;
    if (kind !== 'number' && (kind !== 'name' || RESERVED.test(text))) this.unexpected('');
    this.place++;
    if (text === 'true' || text === 'false') return { type: 'Literal', start, value: Number(text === 'true') };
    if (kind === 'name') return { type: 'Identifier', start, name: text };
    const value = Number(text.replace(/(?<=\d)_(?=\d)/g, ''));
    // JavaScript reads 010 as eight.
    if (!Number.isFinite(value) || /^0[\d_]/.test(text))
      refuseAt(this.text, start, 'a value must be a finite number with no leading zero, true or false.');
    return { type: 'Literal', start, value };
  }

  private nested(read: () => AnyNode): AnyNode {
    // Brackets count here and not in the tree, whose depth is checked later.
    if (++this.depth > 2 * SCRIPT_LIMITS.nesting) refuseAt(this.text, this.next.start, TOO_DEEP);
    const node = read();
    this.depth--;
    return node;
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    if (text !== '') this.place++;
    return true;
  }

  private expect(text: string, named = text): void {
    if (!this.accept(text)) this.unexpected(` Is a ${named} missing?`);
  }

  private unexpected(hint: string): never {
    const { kind, text, start } = this.next;
    const isForeign =
      kind === 'mark'
        ? !/^[-+*/(){}\];:?,<>=!]=?$|^(?:\*\*|&&|\|\||[=!]==)$/.test(text)
        : RESERVED.test(text) && !/^(?:if|else)$/.test(text);
    const problem = isForeign
      ? `the language has no ${JSON.stringify(text).slice(1, -1)}.`
      : `${kind === 'end' ? 'the end' : text} is not expected here.${hint}`;
    return refuseAt(this.text, start, LACKING.find(([pattern]) => pattern.test(text))?.[1] ?? problem);
  }
}
