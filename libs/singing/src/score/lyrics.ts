import { isVowel } from '../labels.js';

export interface Syllable {
  readonly phonemes: readonly string[];
  /** Written with ー, or a held vowel. */
  readonly isLong: boolean;
}

const VOWELS = 'aiueo';
const CONSONANTS = 'by ch dy gy hy ky my ny py ry sh ts ty b d f g h j k m n p r s t v w y z';
const KNOWN = new Set([...CONSONANTS.split(' '), ...VOWELS, 'N', 'cl']);

/** Hiragana in Hepburn spelling; a capital N is ん, and q is っ. */
const KANA = ((): Map<string, string> => {
  const table = new Map<string, string>();
  const rows = {
    ...{ '': 'あいうえお', k: 'かきくけこ', g: 'がぎぐげご', s: 'さしすせそ', z: 'ざじずぜぞ' },
    ...{ t: 'たちつてと', d: 'だぢづでど', n: 'なにぬねの', h: 'はひふへほ', b: 'ばびぶべぼ' },
    ...{ p: 'ぱぴぷぺぽ', m: 'まみむめも', r: 'らりるれろ' },
  };
  for (const [consonant, row] of Object.entries(rows)) {
    [...row].forEach((kana, i) => table.set(kana, consonant + VOWELS[i]));
  }
  const glide = (heads: Record<string, string>, tails: Record<string, string>): void => {
    for (const [head, consonant] of Object.entries(heads)) {
      for (const [tail, vowel] of Object.entries(tails)) table.set(head + tail, consonant + vowel);
    }
  };
  glide(
    {
      ...{ き: 'ky', ぎ: 'gy', し: 'sh', じ: 'j', ち: 'ch', ぢ: 'j', に: 'ny', ひ: 'hy' },
      ...{ び: 'by', ぴ: 'py', み: 'my', り: 'ry', て: 'ty', で: 'dy', ゔ: 'by' },
    },
    { ゃ: 'a', ゅ: 'u', ぇ: 'e', ょ: 'o' },
  );
  const small = { ぁ: 'a', ぃ: 'i', ぅ: 'u', ぇ: 'e', ぉ: 'o' };
  glide({ '': '', く: 'kw', ぐ: 'gw', つ: 'ts', ふ: 'f', ゔ: 'v' }, small);
  const others =
    'しshi ちchi つtsu ふfu じji ぢji づzu やya ゆyu よyo ゃya ゅyu ょyo わwa ゎwa ゐi ゑe をo んN っq ゔvu ' +
    'くゎkwa ぐゎgwa うぃwi うぇwe うぉwo いぇye てぃti でぃdi とぅtu どぅdu すぃsi ずぃzi しぃsi';
  for (const [, kana, romaji] of others.matchAll(/([ぁ-ゔ]+)(\w+)/g)) table.set(kana!, romaji!);
  return table;
})();

/** Other spellings, as Hepburn. The voice has no l: Japanese sings it as r. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^sol$/, 'so'],
  [/^(m+|n+|ng|hm+)$/, 'N'],
  [/([aiueo])[\u0304\u0302]/g, '$1ー'],
  [/([aiueo])h$/, '$1'],
  [/l/g, 'r'],
  [/sy/g, 'sh'],
  [/[zj]y/g, 'j'],
  [/n'|n(?![aiueoy])|m(?=[bmp])/g, 'N'],
  [/([kstpgzdb])(?=\1)|t(?=ch)/g, 'q'],
];
const MORA = new RegExp(
  `ー|q|N|(?:([kg])(w)|(${CONSONANTS.replaceAll(' ', '|')}))?([aiueo])`,
  'gy',
);

export const hasKana = (lyric: string): boolean => /[ぁ-ゔァ-ヴ]/.test(lyric.normalize('NFKC'));

function toRomaji(lyric: string): string {
  const word = lyric.normalize('NFKC').replace(/[\s.,;:!?"“”()、。「」『』・…_+]/g, '');
  if (hasKana(word)) {
    return word
      .replace(/[ァ-ヴ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60))
      .replace(/[-‐–—―−~〜]/g, 'ー')
      .replace(
        /([ぁ-ゔ])([ぁぃぅぇぉゃゅょゎ]?)/g,
        (pair, first: string, second: string) =>
          KANA.get(pair) ?? (KANA.get(first) ?? '?') + (KANA.get(second) ?? ''),
      );
  }
  const latin = word
    .normalize('NFD')
    .toLowerCase()
    .replace(/[-‐–—―−~〜]/g, '');
  if (latin === 'cl') return 'q';
  if (latin.includes('q')) return '?';
  return RESPELLINGS.reduce((text, [pattern, spelling]) => text.replace(pattern, spelling), latin);
}

/**
 * The syllables of one note's lyric, in kana or romaji, or as phonemes after a full stop
 * (".k a"); null if it is none of these. No lyric, "-", "+" and "ー" hold the vowel `held`.
 */
export function syllablesOf(lyric: string, held: string): Syllable[] | null {
  if (/^\.\w/.test(lyric)) {
    const phonemes = lyric.slice(1).trim().split(/\s+/);
    return phonemes.every((one) => KNOWN.has(one)) ? [{ phonemes, isLong: false }] : null;
  }
  const romaji = toRomaji(lyric) || 'ー';
  const morae = [...romaji.matchAll(MORA)];
  if (morae.map(([mora]) => mora).join('') !== romaji) return null;
  const syllables: { phonemes: string[]; isLong: boolean }[] = [];
  for (const [mora, ...parts] of morae) {
    if (mora === 'ー' || mora === 'q') {
      if (syllables.length === 0) syllables.push({ phonemes: [held], isLong: false });
      if (mora === 'q') syllables.at(-1)!.phonemes.push('cl');
      else syllables.at(-1)!.isLong = true;
    } else
      syllables.push({ phonemes: mora === 'N' ? ['N'] : parts.filter(Boolean), isLong: false });
  }
  return syllables;
}

export const lastVowel = (syllables: readonly Syllable[]): string | undefined =>
  syllables.flatMap(({ phonemes }) => phonemes).findLast(isVowel);
