import type { Browser, Page } from "puppeteer";
import { findBrowsers } from "../../src/node/browsers.js";
import { missingBrowserAdvice } from "./install.js";
import { encode } from "./wire.js";

export interface Reply {
  /** An encoded `Outcome`. */
  readonly outcome: string;
  /** What the page wrote to its console meanwhile, WebGPU's validation errors included. */
  readonly logged: readonly string[];
}

const FLAGS = [
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // On a busy machine a software adapter can compile for longer than the watchdog waits.
  "--disable-gpu-watchdog",
  // Chrome's sandbox refuses to run as root.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

export const WITH_WEBGPU = ["--enable-unsafe-webgpu"];
export const WITHOUT_WEBGPU = ["--disable-gpu"];
/** Without these, headless Chrome destroys a device as soon as it draws to a canvas. */
export const WITH_CANVAS = [
  ...WITH_WEBGPU,
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

export async function launchChrome(gpuFlags: readonly string[] = WITH_WEBGPU): Promise<Browser> {
  const [executablePath] = findBrowsers();
  if (!executablePath) throw new Error(missingBrowserAdvice());
  const { launch } = await import("puppeteer");
  // Over a pipe, Chrome ends with this process however that ends. The tests' own limits replace the
  // protocol's.
  return launch({
    executablePath,
    headless: true,
    pipe: true,
    protocolTimeout: 0,
    timeout: 120_000,
    args: [...FLAGS, ...gpuFlags],
  });
}

/**
 * One page in one headless Chrome, started by the first call. Calls take turns, so that no test
 * sees another's buffers or faults.
 */
export class SharedPage {
  private browser: Promise<Browser> | undefined;
  private page: Promise<Page> | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();
  private readonly logged: string[] = [];

  constructor(private readonly origin: string) {}

  /**
   * Answers an encoded `Call`. If the caller gives up meanwhile, the page is dropped, since it may
   * never finish.
   */
  call(request: string, abandoned: AbortSignal): Promise<Reply> {
    const turn = this.lastTurn.then(async () => {
      const outcome = abandoned.aborted ? "" : await this.evaluate(request, abandoned);
      return { outcome, logged: this.logged.splice(0) };
    });
    this.lastTurn = turn;
    return turn;
  }

  /** Adds a line to the next reply. */
  log(line: string): void {
    this.logged.push(line);
  }

  /** Ends Chrome. A later call starts another. */
  async close(): Promise<void> {
    const browser = this.browser;
    this.browser = this.page = undefined;
    await browser?.then((running) => running.close()).catch(() => undefined);
  }

  private async evaluate(request: string, abandoned: AbortSignal): Promise<string> {
    const drop = () => void this.close();
    abandoned.addEventListener("abort", drop);
    try {
      const page = await (this.page ??= this.open());
      // As text, because vitest rewrites import() in the functions of this file.
      return (await page.evaluate(
        `import("/test/support/call.page.ts").then((end) => end.answer(${JSON.stringify(request)}))`,
      )) as string;
    } catch (thrown) {
      await this.close();
      return encode({ thrown });
    } finally {
      abandoned.removeEventListener("abort", drop);
    }
  }

  private async open(): Promise<Page> {
    const browser = await (this.browser = launchChrome());
    const [page] = await browser.pages();
    page.on("console", (message) => this.log(message.text()));
    page.on("pageerror", (error) => this.log(`Uncaught: ${error}`));
    // A call into a crashed page would wait for ever.
    page.on("error", () => void this.close());
    await page.goto(this.origin);
    return page;
  }
}
