const PICTURE = /^(.*)(\.(?:png|jpe?g|tiff?|bmp))$/is;
const LAST_NUMBER = /(?<!\d)(\d+)(\D*)$/;

export interface NumberedPicture {
  readonly name: string;
  readonly number: number;
}

/**
 * The pictures whose names differ only in their last number, each series in that number's order,
 * the longest first. Masks (`_seg.png`) are left out. A hyphen is a minus sign only where the series
 * goes on without one, as when a camera counts from its trigger.
 */
export function pictureSeries(names: Iterable<string>): NumberedPicture[][] {
  const series = new Map<string, NumberedPicture[]>();
  for (const name of names) {
    const [, stem = '', ending = ''] = PICTURE.exec(name) ?? [];
    const match = LAST_NUMBER.exec(stem);
    if (!match || match[2]!.includes('/') || /_seg$/i.test(stem)) continue;
    const key = `${stem.slice(0, match.index)}\0${match[2]}${ending}`.toLowerCase();
    const picture = { name, number: Number(match[1]) };
    if (!series.get(key)?.push(picture)) series.set(key, [picture]);
  }
  for (const [key, pictures] of series) {
    const unsigned = key.includes('-\0') && series.get(key.replace('-\0', '\0'));
    if (!unsigned) continue;
    pictures.forEach(({ name, number }) => unsigned.push({ name, number: -number }));
    series.delete(key);
  }
  return [...series.values()]
    .map((pictures) => pictures.sort((a, b) => a.number - b.number))
    .sort((a, b) => b.length - a.length);
}
