// V8 builds a vector constant from an integer register at every use, even in a loop, and that takes two
// of the vector operations that the kernel is short of. This pass, on Binaryen's text format, keeps the
// constants in memory, and loads those of an innermost loop once before it.

const CONSTANT = /\(v128\.const i32x4 ((?!(?:0x0+ ?){4}\))[^)]+)\)/g;
const FUNCTION = /^ \(func .*\n[\s\S]*?^ \)\n/gm;
// Binaryen closes a loop at the indentation at which it opened it.
const INNERMOST_LOOP = /^( +)\(loop \$\S+\n(?:(?!\(loop)[\s\S])*?^\1\)\n/gm;
/** Of x64's 16 vector registers, the rest are for the loop's own values. */
const MOST_HOISTED = 12;

/** The pool starts at address 16, and must end before `limit`. */
export function poolConstants(text: string, limit: number): string {
  const pool = [...new Set(Array.from(text.matchAll(CONSTANT), ([, words]) => words))];
  if (16 * (pool.length + 1) > limit) throw new Error('The constants need a larger memoryBase in asconfig.json.');
  const load = (words: string): string => `(v128.load offset=${16 * (pool.indexOf(words) + 1)} (i32.const 0))`;
  const local = (words: string): string => `$constant${pool.indexOf(words)}`;

  const hoisted = text.replaceAll(FUNCTION, (source) => {
    const locals = new Set<string>();
    const body = source.replaceAll(INNERMOST_LOOP, (loop) => {
      const own = [...new Set(Array.from(loop.matchAll(CONSTANT), ([, words]) => words))].slice(0, MOST_HOISTED);
      for (const words of own) locals.add(`(local ${local(words)} v128)`);
      const rest = loop.replaceAll(CONSTANT, (constant, words) =>
        own.includes(words) ? `(local.get ${local(words)})` : constant,
      );
      return `(block ${own.map((words) => `(local.set ${local(words)} ${load(words)})`).join(' ')}\n${rest})\n`;
    });
    return body.replace('\n', () => `\n${[...locals].join(' ')}\n`);
  });

  const words = Uint32Array.from(pool.join(' ').split(' '), Number);
  const bytes = Buffer.from(words.buffer).toString('hex').replaceAll(/../g, '\\$&');
  return hoisted
    .replaceAll(CONSTANT, (_, constant) => load(constant))
    .replace(/\)\s*$/, ` (data (i32.const 16) "${bytes}"))`);
}
