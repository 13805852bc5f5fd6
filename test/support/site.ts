// A built app on a server of its own, as a user's browser meets it.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import type { Browser, Page } from "puppeteer";

/** The policy that docs/apps.md promises to work under. */
export const POLICY = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};

export interface Site extends Disposable {
  readonly origin: string;
}

export async function serveFolder(folder: string, policy = POLICY): Promise<Site> {
  const server = createServer(({ url = "/" }, response) => {
    const path = new URL(url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    readFile(join(folder, path)).then(
      (body) =>
        response
          .writeHead(200, {
            "content-type": TYPES[extname(path)] ?? "text/plain",
            "content-security-policy": policy,
          })
          .end(body),
      () => response.writeHead(404).end(),
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}

/**
 * A new tab, and everything that it writes to its console or throws. Waits are left to the test's
 * own limit.
 */
export async function openTab(browser: Browser): Promise<{ page: Page; logged: string[] }> {
  const page = await browser.newPage();
  const logged: string[] = [];
  page.setDefaultTimeout(0);
  page.on("console", (message) => logged.push(message.text()));
  page.on("pageerror", (error) => logged.push(`Uncaught: ${error}`));
  return { page, logged };
}

/** Makes the page count the shares of members that its workers send back, in `window.shares`. */
export async function countShares(page: Page): Promise<() => Promise<number>> {
  await page.evaluateOnNewDocument(`window.shares = 0;
    window.Worker = class extends Worker {
      constructor(...args) { super(...args); this.addEventListener("message", ({ data }) => data?.records && window.shares++); }
    };`);
  return async () => (await page.evaluate("window.shares")) as number;
}
