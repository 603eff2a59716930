// Readies an .xlsx file for the library that reads it. That sets no limit on the size, reports no number
// formats, and takes an error or a formula with no value for an empty cell, which a default would then fill.

import { inflateRawSync } from 'node:zlib';
import { type AsyncFlateStreamHandler, Unzip, zipSync } from 'fflate';
import { UsageError } from '../output/errors.js';

export const UNPACKED_LIMIT = 200 * 2 ** 20;
/** Rows times columns. The library fills in every gap between two cells. */
const CELL_LIMIT = 20_000_000;

export const PERCENT_MARK = '%';

const BUILT_IN_PERCENTS = ['9', '10'];
const CELL = /<((?:\w+:)?c)(\s[^<>]*?)?(?:\/>|>(.*?)<\/\1>)/gs;
const VALUE = /(<(?:\w+:)?v(?:\s[^<>]*)?>[^<]+)(?=<)/;

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`, 's').exec(tag)?.[2];

export async function prepareWorkbook(bytes: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts = await unpack(bytes);
  if (!parts.has('xl/workbook.xml'))
    throw new UsageError('The book is a zip archive, but not a whole .xlsx workbook. Save it as .xlsx or CSV.');
  const percents = percentStyles(parts.get('xl/styles.xml') ?? '');
  const files = [...parts].map(([name, xml]) => [
    name,
    Buffer.from(/<(?:\w+:)?sheetData/.test(xml) ? markCells(xml, percents) : xml),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 0 }));
}

function tooLarge(): UsageError {
  return new UsageError(
    `The workbook unpacks to more than the limit of ${UNPACKED_LIMIT / 2 ** 20} MB. Save its sheet as CSV, which has none.`,
  );
}

/** The XML parts. The sizes that an archive declares may be false, so the bytes are counted as they come. */
async function unpack(bytes: AsyncIterable<Buffer>): Promise<Map<string, string>> {
  const packed = new Map<string, { isDeflated: boolean; chunks: Uint8Array[] }>();
  const archive = new Unzip((file) => {
    if (!/\.(?:xml|rels)$/.test(file.name)) return;
    const chunks: Uint8Array[] = [];
    packed.set(file.name, { isDeflated: file.compression !== 0, chunks });
    file.ondata = (error, chunk) => {
      if (error) throw error;
      chunks.push(chunk);
    };
    file.start();
  });
  archive.register(StillPacked);
  const parts = new Map<string, string>();
  try {
    let size = 0;
    for await (const chunk of bytes) {
      size += chunk.length;
      if (size > UNPACKED_LIMIT) throw tooLarge();
      archive.push(chunk);
    }
    archive.push(new Uint8Array(0), true);
    let room = UNPACKED_LIMIT;
    for (const [name, { isDeflated, chunks }] of packed) {
      const data = Buffer.concat(chunks);
      const part = isDeflated ? inflateRawSync(data, { maxOutputLength: room + 1 }) : data;
      room -= part.length;
      if (room < 0) throw tooLarge();
      parts.set(name, part.toString());
    }
  } catch (error) {
    if (error instanceof UsageError || (error as NodeJS.ErrnoException).syscall) throw error;
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    throw new UsageError(`The workbook is damaged: ${(error as Error).message}.`);
  }
  return parts;
}

/** Hands deflated bytes on as they are, for zlib, which can stop at a limit. */
class StillPacked {
  static compression = 8;
  ondata: AsyncFlateStreamHandler = () => {};

  push(data: Uint8Array, isLast: boolean): void {
    this.ondata(null, new Uint8Array(data), isLast);
  }
}

/** For each style, whether it multiplies by 100. A percent sign in quotes, or escaped, is only a label. */
function percentStyles(xml: string): boolean[] {
  const formats = new Set(BUILT_IN_PERCENTS);
  const custom = /<(?:\w+:)?numFmts.*?<\/(?:\w+:)?numFmts>/s.exec(xml)?.[0] ?? '';
  for (const [tag] of custom.matchAll(/<(?:\w+:)?numFmt\s(?:"[^"]*"|[^<>"])*>/g)) {
    const code = attribute(tag, 'formatCode')?.replace(/&quot;.*?&quot;|".*?"|[\\_*]./g, '');
    if (code?.includes('%')) formats.add(attribute(tag, 'numFmtId') ?? '');
  }
  const styles = /<(?:\w+:)?cellXfs.*?<\/(?:\w+:)?cellXfs>/s.exec(xml)?.[0] ?? '';
  return Array.from(styles.matchAll(/<(?:\w+:)?xf\b[^<>]*>/g), ([tag]) =>
    formats.has(attribute(tag, 'numFmtId') ?? ''),
  );
}

function markCells(xml: string, percents: boolean[]): string {
  const extent = { rows: 0, columns: 0 };
  const marked = xml.replace(CELL, (cell, tag: string, attributes = '', body = '') => {
    // A cell that has only a style would widen the sheet for nothing.
    if (body === '' && attribute(attributes, 'r')) return '';
    const [, letters = '', row = '0'] = /^([A-Z]+)(\d+)$/.exec(attribute(attributes, 'r') ?? '') ?? [];
    const column = [...letters].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0);
    extent.rows = Math.max(extent.rows, Number(row));
    extent.columns = Math.max(extent.columns, column);

    const type = attribute(attributes, 't') ?? 'n';
    const asText = (text: string): string => `<${tag}${attributes.replace(/\st=\S+/, '')} t="str">${text}</${tag}>`;
    if (type === 'e') return asText(body);
    if (type !== 'n') return cell;
    if (/<(?:\w+:)?f\b/.test(body) && !VALUE.test(body)) return asText('<v>a formula with no saved value</v>');
    return percents[Number(attribute(attributes, 's'))] ? cell.replace(VALUE, `$1${PERCENT_MARK}`) : cell;
  });
  if (extent.rows * extent.columns > CELL_LIMIT) {
    throw new UsageError(
      `A sheet spans ${extent.rows} rows by ${extent.columns} columns, more than the limit of ${CELL_LIMIT} cells.`,
    );
  }
  return marked.replace(/<(?:\w+:)?dimension\s[^<>]*\/>/, '');
}
