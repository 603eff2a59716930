import { TextError } from './errors.js';

export type DateOrder = 'dmy' | 'mdy';

const MONTHS = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
];
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const TIME_OF_DAY = /(?:t|,?\s+)\d{1,2}:\d{2}(?::\d{2}(?:\.\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|[+-]\d{2}:?\d{2})?$/;
const YEAR_FIRST = /^(\d{4})[-/. ]\s?(\d{1,2})[-/. ]\s?(\d{1,2})$|^(20\d{2})(\d{2})(\d{2})$/;
const YEAR_LAST = /^(\d{1,2})([-/.])\s?(\d{1,2})\2\s?(\d{4}|\d{2})$/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d{2})$/;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?(?:,\s*|[-/ ])(\d{4}|\d{2})$/;
const MILLISECONDS_A_DAY = 86_400_000;

function tidy(text: string): string {
  return text.trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '').replace(TIME_OF_DAY, '');
}

/** What a date's own spelling says of the order of day and month. With dots, the day always comes first. */
export function dateOrderOf(text: string): DateOrder | 'ambiguous' | undefined {
  const match = YEAR_LAST.exec(tidy(text));
  if (!match || Number(match[1]) === Number(match[3])) return undefined;
  if (Number(match[3]) > 12) return Number(match[1]) > 12 ? undefined : 'mdy';
  if (match[2] === '.') return undefined;
  return Number(match[1]) > 12 ? 'dmy' : 'ambiguous';
}

/** Days since 1970, or undefined if the text does not look like a date. */
export function readDate(text: string, assumed: DateOrder | undefined): number | undefined {
  const parts = dateParts(text, assumed);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day)
    throw new TextError(`"${text}" is not a day of the calendar.`);
  return date.getTime() / MILLISECONDS_A_DAY;
}

function dateParts(text: string, assumed: DateOrder | undefined): number[] | undefined {
  const date = tidy(text);
  const monthOf = (name: string): number => MONTHS.findIndex((month) => month.startsWith(name)) + 1;
  const yearFirst = YEAR_FIRST.exec(date);
  if (yearFirst) return yearFirst.slice(1).filter(Boolean).map(Number);
  const dayFirst = DAY_THEN_NAME.exec(date);
  if (dayFirst) return [Number(dayFirst[3]), monthOf(dayFirst[2]), Number(dayFirst[1])];
  const nameFirst = NAME_THEN_DAY.exec(date);
  if (nameFirst) return [Number(nameFirst[3]), monthOf(nameFirst[1]), Number(nameFirst[2])];
  const numeric = YEAR_LAST.exec(date);
  if (!numeric) return undefined;
  const own = dateOrderOf(text);
  const order = own === 'ambiguous' ? assumed : (own ?? (numeric[2] === '.' ? assumed : undefined) ?? 'dmy');
  if (!order) {
    throw new TextError(
      `"${text}" is ambiguous: the day or the month may come first. Say which with --date-order dmy or mdy, or write it as year-month-day.`,
    );
  }
  const [first, second, year] = [numeric[1], numeric[3], numeric[4]].map(Number);
  return order === 'dmy' ? [year, second, first] : [year, first, second];
}
