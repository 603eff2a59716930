import { readFileSync } from 'node:fs';

/** A page's fenced blocks in one language, each with its line. */
export function examplesOf(file, language) {
  const text = readFileSync(file, 'utf8');
  return Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms')), ({ 1: code, index }) => ({
    place: `${file}:${text.slice(0, index).split('\n').length}`,
    code,
  }));
}
