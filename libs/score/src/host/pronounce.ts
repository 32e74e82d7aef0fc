import { createRequire } from 'node:module';
import type { NoteData } from '../project.js';

export interface Pronunciation {
  readonly language: string;
  readonly symbols: readonly string[];
}

// The dictionaries are large, and few scripts ask for phonemes.
const load = createRequire(import.meta.url);

const KANA = /[ぁ-ヺ]/;
const JAPANESE = /[kgnhbpmr]y|sh|ch|ts|n(?![aiueoy])|(?<double>[^aiueo])(?=\k<double>)|[a-z]/g;
const isVowel = (symbol: string): boolean => /^[aeiou]/.test(symbol);

function japanese(lyrics: string): string[] {
  if (/^[っッ]$/.test(lyrics)) return ['cl'];
  const { toRomaji } = load('wanakana') as typeof import('wanakana');
  const romaji = toRomaji(lyrics).toLowerCase();
  if (/[^a-z' -]/.test(romaji)) return [];
  return Array.from(romaji.matchAll(JAPANESE), ({ 0: symbol, index, groups }) => {
    if (symbol === 'n' && !/[aiueo]/.test(romaji[index + 1] ?? '')) return 'N';
    return groups?.double ? 'cl' : symbol;
  });
}

function english(lyrics: string): string[] {
  const { dictionary } = load('cmu-pronouncing-dictionary') as {
    dictionary: Record<string, string>;
  };
  const word = lyrics
    .toLowerCase()
    .replace(/’/g, "'")
    .replace(/^[^\p{L}']+|[^\p{L}']+$/gu, '');
  if (!Object.hasOwn(dictionary, word)) return [];
  return dictionary[word]!.replace(/ #.*/, '')
    .replace(/AH0/g, 'AX')
    .replace(/\d/g, '')
    .toLowerCase()
    .split(' ');
}

/** One for each vowel. The consonant before a vowel starts its syllable. */
function syllablesOf(symbols: readonly string[]): string[][] {
  const vowels = symbols.flatMap((symbol, i) => (isVowel(symbol) ? i : []));
  const starts = [0, ...vowels.slice(1).map((at, k) => Math.max(at - 1, vowels[k]! + 1))];
  return starts.map((start, k) => symbols.slice(start, starts[k + 1]));
}

/** English in ARPAbet and Japanese in romaji. Other languages and unknown words have no symbols. */
export function pronounce(notes: readonly NoteData[], voiceLanguage = ''): Pronunciation[] {
  let waiting: string[][] = [];
  let last: Pronunciation = { language: voiceLanguage || 'english', symbols: [] };
  let vowel: string[] = [];
  return notes.map(({ lyrics = '', phonemes = '', attributes }, i) => {
    const own = phonemes.trim() || (lyrics.startsWith('.') ? lyrics.slice(1).trim() : '');
    const override = attributes?.languageOverride;
    let language = last.language;
    let symbols = vowel;
    if (lyrics !== '-' && lyrics !== '+') {
      language = KANA.test(lyrics) ? 'japanese' : voiceLanguage || 'english';
      if (typeof override === 'string' && override) language = override;
      const read = new Map([
        ['japanese', japanese],
        ['english', english],
      ]).get(language);
      waiting = syllablesOf(own || !lyrics || !read ? [] : read(lyrics));
    }
    if (lyrics !== '-' && waiting.length) {
      let next = i + 1;
      while (notes[next]?.lyrics === '-') next++;
      symbols = waiting.splice(0, notes[next]?.lyrics === '+' ? 1 : Infinity).flat();
    }
    if (own) symbols = own.split(/\s+/);
    vowel = symbols.filter((symbol) => isVowel(symbol) || symbol === 'N').slice(-1);
    return (last = { language, symbols });
  });
}
