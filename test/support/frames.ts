import { runFfmpeg } from '@rima/media';

/** A video's frames as ffmpeg decodes them: grey, or red, green and blue. */
export async function decodedFrames(path: string, { width, height, channels = 1 }) {
  const format = channels === 1 ? 'gray' : 'rgb24';
  const { output } = await runFfmpeg([
    ...['-i', path, '-vsync', 'passthrough', '-pix_fmt', format, '-f', 'rawvideo', '-'],
  ]);
  const bytes = width * height * channels;
  return Array.from({ length: output.length / bytes }, (_, i) =>
    output.subarray(i * bytes, (i + 1) * bytes),
  );
}
