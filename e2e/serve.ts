// Serves the built site for the tests, under a sub-path, as any static host might.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};
const PREFIX = "/some/folder/";

export const SITE_FOLDER = process.env.SITE_FOLDER ?? "dist";

export interface Host {
  url: string;
  /** Every file that was sent, in order and with repeats. */
  sent: string[];
  stop(): void;
}

/** It sends no validators, like the plainest hosts. */
export async function host(site: string): Promise<Host> {
  const sent: string[] = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "/", "http://127.0.0.1");
    const file = pathname.slice(PREFIX.length) || "index.html";
    const body = pathname.startsWith(PREFIX) ? await readFile(join(site, file)).catch(() => null) : null;
    if (body) sent.push(file);
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[extname(file)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${PREFIX}`;
  return { url, sent, stop: () => server.close().closeAllConnections() };
}

/** Sets `SITE_URL` for the tests, and gives the function that stops the server. */
export default async function serve(): Promise<() => void> {
  const { url, stop } = await host(SITE_FOLDER);
  process.env.SITE_URL = url;
  return stop;
}
