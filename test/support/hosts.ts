// The implementations of WebGPU in which a test's page can run.
import type { Browser } from "puppeteer";
import { launchChrome } from "./chrome.js";
import { openInDeno } from "./deno.js";
import { launchFirefox } from "./firefox.js";
import type { Host } from "./shared-page.js";

function inBrowser(launch: () => Promise<Browser>): Host {
  return async (origin, log) => {
    const browser = await launch();
    const close = () => browser.close();
    try {
      const [page] = await browser.pages();
      page.on("console", (message) => log(message.text()));
      page.on("pageerror", (error) => log(`Uncaught: ${error}`));
      // A call into a crashed page would wait for ever.
      page.on("error", () => void close().catch(() => undefined));
      await page.goto(origin);
      // As text, because vitest rewrites import() in the functions of this file.
      const answer = (request: string) =>
        page.evaluate(
          `import("/test/support/call.page.ts").then((end) => end.answer(${JSON.stringify(request)}))`,
        ) as Promise<string>;
      return { answer, close };
    } catch (error) {
      await close();
      throw error;
    }
  };
}

export const HOSTS = {
  chrome: inBrowser(launchChrome),
  firefox: inBrowser(launchFirefox),
  deno: openInDeno,
};
