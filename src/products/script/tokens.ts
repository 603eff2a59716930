export interface Token {
  kind: 'number' | 'name' | 'mark' | 'end';
  text: string;
  start: number;
  /** Whether a line ends before it, which may stand for a semicolon. */
  startsLine: boolean;
}

const BLANK = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const NUMBER = /(?:0x[\da-f]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?)[\w$]*/iy;
const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/uy;
/** JavaScript's operators, so that one which the language lacks is named whole, or else any one character. */
const MARK = /[=!]==|=>|\+\+|--|\/\*|(?:\*\*|&&|\|\||\?\?|<<|>>>?|[-+*/%^&|<>=!])=?|[\s\S]/uy;

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  const at = (pattern: RegExp, offset: number): string => {
    pattern.lastIndex = offset;
    return pattern.exec(text)?.[0] ?? '';
  };
  for (let offset = 0; ; ) {
    const blank = at(BLANK, offset);
    const start = offset + blank.length;
    const [number, name] = [at(NUMBER, start), at(NAME, start)];
    const kind = start === text.length ? 'end' : number ? 'number' : name ? 'name' : 'mark';
    const own = number || name || at(MARK, start);
    tokens.push({ kind, text: own, start, startsLine: /[\n\r\u2028\u2029]/.test(blank) });
    if (kind === 'end') return tokens;
    offset = start + own.length;
  }
}
