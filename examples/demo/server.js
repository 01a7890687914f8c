import { once } from 'node:events';
import { createServer } from 'node:http';

/** Answers `/name?ms=40` after so many ms. `/broken` always fails, and `/flaky` does so once. */
export async function startServer() {
  let isFlaky = true;
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const timer = setTimeout(
      () => {
        const fails = pathname === '/broken' || (pathname === '/flaky' && isFlaky);
        if (pathname === '/flaky') isFlaky = false;
        response.writeHead(fails ? 503 : 200).end(JSON.stringify(`${pathname.slice(1)} data`));
      },
      Number(searchParams.get('ms')),
    );
    response.on('close', () => {
      clearTimeout(timer);
      if (!response.writableEnded) server.emit('hangUp', pathname);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}
