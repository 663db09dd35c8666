import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

export const HOST = '127.0.0.1';
export const PORT = Number(process.env.PORT ?? 3000);

/** XML bodies to try, by path. */
type Posts = Readonly<Record<string, string>>;

export function printCurlLines(port: number, paths: readonly string[], posts: Posts = {}): void {
  const origin = `http://${HOST}:${port}`;
  const lines = [
    `Listening on ${origin}. Try these, also without the Accept header:`,
    ...paths.map((path) => `  curl -H 'Accept: application/xml' ${origin}${path}`),
    ...Object.entries(posts).map(
      ([path, body]) => `  curl -H 'Content-Type: application/xml' -d '${body}' ${origin}${path}`,
    ),
  ];
  console.log(lines.join('\n'));
}

export function listen(app: RequestListener, paths: readonly string[], posts?: Posts): void {
  const server = createServer(app).listen(PORT, HOST, () => {
    printCurlLines((server.address() as AddressInfo).port, paths, posts);
  });
}
