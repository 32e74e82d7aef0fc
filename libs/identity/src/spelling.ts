import anyAscii from 'any-ascii';

/** Lower-case ASCII letters and digits, from any script. */
export function fold(text: string): string {
  return anyAscii(text.normalize('NFKC'))
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');
}

/** Makes Müller, Mueller and Muller one word, and Åberg and Aaberg. */
export function withoutUmlauts(folded: string): string {
  return folded.replace(/([aou])e|(a)a/g, '$1$2');
}

export function wordsOf(text: string): string[] {
  return text
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .map(fold)
    .filter(Boolean);
}

/** Patterns for the word with one letter dropped, added, changed or swapped; a dot is any letter. */
export function slipsOf(word: string): string[] {
  const slips = [`${word}.`];
  for (let i = 0; i < word.length; i++) {
    const [before, letter, after] = [word.slice(0, i), word[i]!, word.slice(i + 1)];
    slips.push(before + after, `${before}.${after}`, `${before}.${letter}${after}`);
    if (after) slips.push(before + after[0] + letter + after.slice(1));
  }
  return slips;
}
