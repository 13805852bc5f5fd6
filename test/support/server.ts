import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { bundleModule } from "./bundle.js";
import { HOSTS } from "./hosts.js";
import { root } from "./paths.js";
import { SharedPage } from "./shared-page.js";

/** The icon spares the console a failed request. */
const BLANK_PAGE = '<!doctype html><title>blendode tests</title><link rel="icon" href="data:,">';

async function serveFile(path: string, response: ServerResponse): Promise<void> {
  const send = (type: string, body: string | Buffer) =>
    void response.writeHead(200, { "content-type": type }).end(body);
  if (path === "/") return send("text/html", BLANK_PAGE);
  const file = join(root, decodeURIComponent(path));
  if (!file.startsWith(root)) throw new Error(`${path} is outside the repository.`);
  if (!/\.[jt]s$/.test(file)) return send("application/octet-stream", await readFile(file));
  send("text/javascript", await bundleModule(file));
}

/**
 * Serves the repository to the pages, and takes the tests' calls at an address that only they know.
 * A call names its host after that address.
 */
export async function startServer(): Promise<{
  origin: string;
  callAddress: string;
  /** Chrome's. */
  page: SharedPage;
  closePages: () => Promise<unknown>;
  stop: () => Promise<void>;
}> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const callPath = `/${randomUUID()}`;
  const pages = new Map(
    Object.entries(HOSTS).map(([name, host]) => [
      `${callPath}/${name}`,
      new SharedPage(host, origin),
    ]),
  );
  const page = pages.get(`${callPath}/chrome`) as SharedPage;
  const closePages = () => Promise.all([...pages.values()].map((each) => each.close()));

  async function relayCall(
    page: SharedPage,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    const hangUp = new AbortController();
    response.on("close", () => hangUp.abort());
    response.end(JSON.stringify(await page.call(await text(request), hangUp.signal)));
  }

  server.on("request", (request, response) => {
    const [path] = (request.url ?? "/").split("?");
    const called = pages.get(path);
    const handling = called ? relayCall(called, request, response) : serveFile(path, response);
    handling.catch((error) => {
      // Of a failed import, a browser says only that it failed.
      for (const each of pages.values()) each.log(String(error));
      response.writeHead(404).end();
    });
  });

  async function stop(): Promise<void> {
    await closePages();
    server.close().closeAllConnections();
  }
  return { origin, callAddress: origin + callPath, page, closePages, stop };
}
