// Tries the model at the given path on a phantom, and prints what is wrong with it, if anything is.
import { maskArea } from '@rima/glottis';
import { createPhantom } from '@rima/phantom';
import { segmentVideo, withNetwork } from '@rima/segmentation';
import { correlation, sum } from '@rima/signal';

const LEAST_CORRELATION = 0.95;
const AREA_TOLERANCE = 0.25;

async function problemOf(model: string): Promise<string> {
  const phantom = createPhantom({ frames: 48, tiltDegrees: 10 });
  const { masks } = await withNetwork({ model, threads: 1, provider: 'cpu' }, (network) =>
    segmentVideo(network, phantom.frames()),
  );
  const [areaPx, truePx] = [masks.map(maskArea), phantom.truth.areaPx];
  const share = sum(areaPx) / sum(truePx);
  if (share === 0) return 'It finds no glottis in a synthetic recording.';
  if (!(correlation(areaPx, truePx) >= LEAST_CORRELATION))
    return 'What it outlines in a synthetic recording does not open and close as the glottis does.';
  if (Math.abs(share - 1) > AREA_TOLERANCE)
    return `In a synthetic recording it finds ${Math.round(100 * share)} % of the glottis's true area.`;
  return '';
}

// The input closes if the worker dies, and then nobody else would end a model that never returns.
process.stdin
  .on('close', () => process.kill(process.pid, 'SIGKILL'))
  .resume()
  .unref();

const path = process.argv[2]!;
process.stdout.write(
  await problemOf(path).catch(({ message }: Error) =>
    message.includes(path)
      ? message.replaceAll(path, 'The file')
      : `It fails on a synthetic recording: ${message.split('\n')[0]}`,
  ),
);
