import { UsageError } from '../errors.js';
import { fieldNamed } from '../fields.js';
import { type Book, type Cell, ROW_LIMIT, type Row, tooLong } from './row.js';

/** An array of trades, or one on each line. A trade is flat, or has the `contract`, `market` and `options` of a call. */
export function readJson(start: string, rest: AsyncIterable<string>): Book {
  const rows = async function* (): AsyncGenerator<Row> {
    const splitter = new Splitter();
    yield* splitter.read(start);
    for await (const chunk of rest) yield* splitter.read(chunk);
    yield* splitter.finish();
  };
  return { header: undefined, rows: rows(), assumesPoint: true };
}

/** Cuts the text into trades, so that each is parsed alone, has a line, and can be wrong without spoiling the rest. */
class Splitter {
  private line = 1;
  private startLine = 1;
  private item = '';
  private depth = 0;
  private isInArray = false;
  private isInString = false;
  private isEscaped = false;

  *read(chunk: string): Generator<Row> {
    for (const character of chunk) {
      if (character === '\n') this.line++;
      if (
        this.depth === 0 &&
        !this.isInString &&
        (/[\s,\]]/.test(character) || (character === '[' && !this.isInArray))
      ) {
        if (character === '[' || character === ']') this.isInArray = character === '[';
        yield* this.flush();
        continue;
      }
      if (this.item === '') this.startLine = this.line;
      this.item += character;
      if (this.item.length > ROW_LIMIT) throw tooLong(this.startLine);
      this.track(character);
      if (this.depth === 0 && character === '}' && !this.isInString) yield* this.flush();
    }
  }

  *finish(): Generator<Row> {
    if (this.depth > 0 || this.isInString || this.isInArray) {
      throw new UsageError(
        `The book is not valid JSON: it ends at line ${this.line} with a bracket or a quote still open.`,
      );
    }
    yield* this.flush();
  }

  private track(character: string): void {
    if (this.isEscaped) this.isEscaped = false;
    else if (character === '"') this.isInString = !this.isInString;
    else if (this.isInString) this.isEscaped = character === '\\';
    else if (character === '{' || character === '[') this.depth++;
    else if (character === '}' || character === ']') this.depth = Math.max(this.depth - 1, 0);
  }

  private *flush(): Generator<Row> {
    const { item, startLine: line } = this;
    this.item = '';
    if (item === '') return;
    let trade: unknown;
    try {
      trade = JSON.parse(item);
    } catch (error) {
      yield { line, cells: [], fault: `It is not valid JSON: ${(error as Error).message}` };
      return;
    }
    const trades =
      isObject(trade) && Object.keys(trade).length === 1 && Array.isArray(trade.trades) ? trade.trades : [trade];
    for (const each of trades)
      yield isObject(each) ? { line, cells: cellsOf(each) } : { line, cells: [], fault: 'A trade must be an object.' };
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function cellsOf(trade: Record<string, unknown>): Cell[] {
  return Object.entries(trade).flatMap(([name, value]) =>
    /^(?:contract|market|options)$/i.test(name) && isObject(value)
      ? cellsOf(value)
      : [{ name, field: fieldNamed(name), value }],
  );
}
