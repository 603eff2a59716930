import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { UsageError } from '../output/errors.js';
import { ROW_LIMIT } from './row.js';

const FALLBACK = 'windows-1252';

/** A book's bytes as text: in the encoding that is given or marked, or else UTF-8 until that proves wrong. */
export async function* decode(
  source: AsyncIterable<Buffer>,
  given: string | undefined,
  note: (message: string) => void,
): AsyncGenerator<string> {
  if (given !== undefined && !iconv.encodingExists(given))
    throw new UsageError(`--encoding must name an encoding, such as windows-1251, but is "${given}".`);
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  let isStart = true;
  let hasMisfit = false;
  let held: Buffer = Buffer.alloc(0);
  const textOf = (isLast: boolean): string => {
    if (isStart) {
      if (held.length < 4 && !isLast) return '';
      const encoding = markedEncoding(held) ?? given ?? wideEncoding(held);
      if (encoding) decoder = iconv.getDecoder(encoding);
      isStart = false;
    }
    // A chunk may end within a character, so only what lies before its last ASCII byte is judged.
    const end = decoder || isLast ? held.length : held.findLastIndex((byte) => byte < 0x80) + 1;
    const ready = held.subarray(0, end);
    held = held.subarray(end);
    if (!decoder && !isUtf8(ready)) {
      note(`The book is not UTF-8, so its text is read as ${FALLBACK}. If that garbles it, use --encoding.`);
      decoder = iconv.getDecoder(FALLBACK);
    }
    const text = decoder ? decoder.write(ready) : ready.toString();
    if (given && !hasMisfit && text.includes('\ufffd')) {
      note(`Some of the book's bytes are not ${given}, and are written as \ufffd. Check --encoding.`);
      hasMisfit = true;
    }
    return text;
  };
  for await (const chunk of source) {
    held = Buffer.concat([held, chunk]);
    yield textOf(held.length > 4 * ROW_LIMIT);
  }
  yield textOf(true) + (decoder?.end() ?? '');
}

/** By a byte-order mark. */
function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marks = { efbbbf: 'utf8', fffe0000: 'utf32le', '0000feff': 'utf32be', fffe: 'utf16le', feff: 'utf16be' };
  return Object.entries(marks).find(([mark]) => start.startsWith(mark))?.[1];
}

/** A guess, by the zero bytes that wide encodings put beside ASCII. */
function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^..000000$/.test(start)) return 'utf32le';
  if (/^000000..$/.test(start)) return 'utf32be';
  if (/^..00/.test(start)) return 'utf16le';
  return start.startsWith('00') ? 'utf16be' : undefined;
}
