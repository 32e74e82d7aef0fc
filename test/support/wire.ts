import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';

/**
 * A proxy that stands for the network. `meddle` is asked about each request, and may answer:
 * `cutAfter` bytes of its body, `flipAt` one byte of it, or `loseAnswer` once the server has acted.
 */
export async function startWire(port: number, meddle = () => undefined) {
  const wire = { meddle, bytes: 0, url: '', stop: () => proxy.close().closeAllConnections() };
  const proxy = createServer(async (request, response) => {
    const { method, url: path, headers, socket } = request;
    const { cutAfter = Infinity, flipAt = -1, loseAnswer } = wire.meddle(request) ?? {};
    const onward = forward({ host: '127.0.0.1', port, method, path, headers, agent: false });
    const cut = () => [onward, socket].forEach((end) => end.destroy());
    // Swift sends a body after its answer to a HEAD, which must not cost the answer.
    onward.on('error', () => onward.res?.complete || cut());
    onward.on('response', (answer) => {
      if (loseAnswer) return cut();
      answer.on('error', cut).pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    let at = 0;
    try {
      for await (const chunk of request) {
        if (at + chunk.length > cutAfter) return cut();
        if (flipAt >= at && flipAt < at + chunk.length) chunk[flipAt - at] ^= 1;
        at += chunk.length;
        if (method === 'PUT') wire.bytes += chunk.length;
        onward.write(chunk);
      }
      onward.end();
    } catch {
      cut();
    }
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  wire.url = `http://127.0.0.1:${proxy.address().port}`;
  return wire;
}
