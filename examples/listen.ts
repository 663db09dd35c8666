import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

export const HOST = '127.0.0.1';
export const PORT = Number(process.env.PORT ?? 3000);

export function printCurlLines(port: number, paths: readonly string[]): void {
  const origin = `http://${HOST}:${port}`;
  const lines = paths.map((path) => `  curl -H 'Accept: application/xml' ${origin}${path}`);
  console.log([`Listening on ${origin}. Try these, also without the header:`, ...lines].join('\n'));
}

export function listen(app: RequestListener, paths: readonly string[]): void {
  const server = createServer(app).listen(PORT, HOST, () => {
    printCurlLines((server.address() as AddressInfo).port, paths);
  });
}
