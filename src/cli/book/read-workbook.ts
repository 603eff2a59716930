import readWorkbookSheets from 'read-excel-file/node';
import { UsageError } from '../output/errors.js';
import type { ColumnReader } from './columns.js';
import type { Book, Row } from './row.js';
import { findHeader, isFiller, noHeader } from './table.js';
import { PERCENT_MARK, prepareWorkbook } from './workbook-parts.js';

const SECONDS_A_DAY = 86_400;

/** The sheet that is named, or else the first that has a header. */
export async function readWorkbook(
  bytes: AsyncIterable<Buffer>,
  wanted: string | undefined,
  reader: ColumnReader,
  note: (message: string) => void,
): Promise<Book> {
  const archive = await prepareWorkbook(bytes);
  const sheets = await readWorkbookSheets(archive, { parseNumber }).catch((error: Error) => {
    throw new UsageError(`The workbook cannot be read: ${error.message}`);
  });
  const names = sheets.map(({ sheet }) => `"${sheet}"`).join(', ');
  const candidates = sheets
    .filter(({ sheet }) => wanted === undefined || sheet.trim().toLowerCase() === wanted.trim().toLowerCase())
    .map((sheet) => ({ ...sheet, ...findHeader(sheet.data, reader) }));
  if (candidates.length === 0) throw new UsageError(`--sheet must be one of ${names}, but is "${wanted}".`);
  // A cover sheet may name a field or two, such as the valuation date.
  const chosen = candidates.find(({ known }) => known > 2) ?? candidates.find(({ known }) => known > 0);
  if (!chosen) throw noHeader();
  if (wanted === undefined && sheets.length > 1)
    note(`Of the sheets ${names}, only "${chosen.sheet}" is priced. Choose another with --sheet.`);

  const columns = reader.read(chosen.names);
  let done = 0;
  const rows = function* (): Generator<Row> {
    for (const record of chosen.data) {
      if (done++ <= chosen.index || isFiller(record, columns)) continue;
      yield { line: done, columns, values: columns.map((_, k) => contentOf(record[k])) };
    }
  };
  return { header: columns, rows: rows(), assumesPoint: true, shareRead: () => done / chosen.data.length };
}

/** A cell in a percent format is read as it is shown, so that no unit is applied to it twice. */
function parseNumber(text: string): number | string {
  if (!text.endsWith(PERCENT_MARK)) return Number(text);
  const [mantissa, exponent] = Number(text.slice(0, -1)).toExponential().split('e');
  return `${Number(`${mantissa}e${Number(exponent) + 2}`)}%`;
}

/** A date has a time of day unless that is midnight. */
function contentOf(cell: unknown): unknown {
  if (!(cell instanceof Date)) return cell ?? '';
  const seconds = Math.round(cell.getTime() / 1000);
  const text = new Date(1000 * seconds).toJSON() ?? 'not a date';
  return seconds % SECONDS_A_DAY === 0 ? text.slice(0, 10) : text.slice(0, 19).replace('T', ' ');
}
