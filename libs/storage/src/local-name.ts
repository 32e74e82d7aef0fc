/**
 * An upload's name in a scratch folder.
 * The pipeline tells most formats by their content, and finds companions by the video's name.
 * Undefined for a file that it does not read.
 */
export function localName({
  role,
  fileName,
}: {
  role: string;
  fileName: string;
}): string | undefined {
  const ending = /\.(mraw|cihx?|meta)$/i.exec(fileName)?.[0].toLowerCase();
  if (role === 'audio') return 'upload.audio';
  if (role === 'video') return ending && ending !== '.meta' ? `upload${ending}` : 'upload.video';
  if (role === 'sidecar') return `upload${ending ?? '.meta'}`;
  return role === 'companion' && ending ? `upload${ending}` : undefined;
}
