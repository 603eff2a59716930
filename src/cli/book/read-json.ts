import { UsageError } from '../output/errors.js';
import { type Column, type ColumnReader, repeatedField } from './columns.js';
import { type Book, isObject, ROW_LIMIT, type Row, tooLong } from './row.js';

/** Deeper values would overflow the stack of whatever copies or writes them. */
const DEPTH_LIMIT = 1000;

/** An array of trades, or one on each line. A trade is flat, or has the `contract`, `market` and `options` of a call. */
export function readJson(start: string, rest: AsyncIterable<string>, reader: ColumnReader): Book {
  const rows = async function* (): AsyncGenerator<Row> {
    const splitter = new Splitter(reader);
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
  /** The last trade's keys and columns. The next one most likely has the same. */
  private layout: { names: string[]; columns: Column[] } = { names: [], columns: [] };

  constructor(private readonly reader: ColumnReader) {}

  *read(chunk: string): Generator<Row> {
    for (const character of chunk) {
      if (character === '\n') yield* this.endLine();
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
        `The book is not valid JSON: it ends at line ${this.line} with a bracket or a quote still open${this.item ? `, in the trade that starts at line ${this.startLine}` : ''}.`,
      );
    }
    yield* this.flush();
  }

  /** No string holds a raw line break, so a quote that is still open is a stray one, and must not take in more trades. */
  private *endLine(): Generator<Row> {
    if (this.isInString && this.startLine < this.line) {
      throw new UsageError(
        `The trade that starts at line ${this.startLine} has a quote that is not closed, at line ${this.line}.`,
      );
    }
    if (this.isInString) {
      [this.depth, this.isInString, this.isEscaped] = [0, false, false];
      yield* this.flush();
    }
    this.line++;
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
      yield { line, columns: [], values: [], fault: `It is not valid JSON: ${(error as Error).message}` };
      return;
    }
    const trades =
      isObject(trade) && Object.keys(trade).length === 1 && Array.isArray(trade.trades) ? trade.trades : [trade];
    for (const each of trades) yield this.rowOf(each, line);
  }

  private rowOf(trade: unknown, line: number): Row {
    if (!isObject(trade)) return { line, columns: [], values: [], fault: 'A trade must be an object.' };
    const isTooDeep = liesDeeper(trade, DEPTH_LIMIT);
    // What is shallow is kept, so that the bad row still has its id.
    const entries = isTooDeep ? Object.entries(trade).filter(([, value]) => !liesDeeper(value, 8)) : entriesOf(trade);
    const names = entries.map(([name]) => name);
    if (names.length !== this.layout.names.length || names.some((name, k) => name !== this.layout.names[k]))
      this.layout = { names, columns: this.reader.read(names) };
    const { columns } = this.layout;
    const fault = isTooDeep ? `It is nested deeper than the limit of ${DEPTH_LIMIT}.` : repeatedField(columns);
    return { line, columns, values: entries.map(([, value]) => value), fault };
  }
}

function liesDeeper(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => liesDeeper(inner, depth - 1));
}

function entriesOf(trade: Record<string, unknown>): [string, unknown][] {
  return Object.entries(trade).flatMap(([name, value]): [string, unknown][] =>
    /^(?:contract|market|options)$/i.test(name) && isObject(value) ? entriesOf(value) : [[name, value]],
  );
}
