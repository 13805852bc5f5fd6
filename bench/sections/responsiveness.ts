// The longest task on a page's main thread while an ensemble is solved, from Chrome's own trace.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { Page } from "puppeteer";
import { paragraph, table } from "../../scripts/pages/markdown.js";
import { findBrowsers } from "../../src/node/browsers.js";
import { formatCount } from "../../src/uq/wording.js";
import { launchChrome } from "../../test/support/chrome.js";
import { missingBrowserAdvice } from "../../test/support/install.js";
import { openTab, serveFolder } from "../../test/support/site.js";
import { Unavailable } from "../harness/unavailable.js";
import type { Section } from "../harness/section.js";

const MEMBERS = 65_536;
const QUICK_MEMBERS = 512;

/** Times are in microseconds; `tdur` is the time for which the thread really ran. */
interface TraceEvent {
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly dur?: number;
  readonly tdur?: number;
}

interface Row {
  readonly backend: "gpu" | "cpu";
  readonly tasks: number;
  /** The longest task in milliseconds, by the clock and by the thread's own time. */
  readonly wall: number;
  readonly thread: number;
}

/**
 * The page is new, so the trace includes loading the library, compiling, and code that the engine
 * has yet to optimise.
 */
async function traced(
  page: Page,
  origin: string,
  backend: Row["backend"],
  members: number,
): Promise<Row> {
  await page.goto(origin);
  await page.tracing.start({
    categories: ["-*", "disabled-by-default-devtools.timeline", "blink.user_timing"],
  });
  // The mark tells which of the traced threads is the main one.
  const solved = await page.evaluate(`
    performance.mark("main thread");
    import("/app.js").then(() => run("${backend}", ${members}));`);
  const { traceEvents } = JSON.parse(new TextDecoder().decode(await page.tracing.stop())) as {
    traceEvents: TraceEvent[];
  };
  if (solved !== members)
    throw new Error(`Only ${solved} of ${members} members were solved on the ${backend}.`);
  const main = traceEvents.find(({ name }) => name === "main thread");
  const tasks = traceEvents.filter(
    ({ name, pid, tid }) => name === "RunTask" && pid === main?.pid && tid === main.tid,
  );
  if (tasks.length === 0) throw new Error("The trace holds no task of the main thread.");
  const longest = (key: "dur" | "tdur"): number =>
    tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000;
  return { backend, tasks: tasks.length, wall: longest("dur"), thread: longest("tdur") };
}

export const responsiveness: Section<{ members: number; rows: Row[] }> = {
  name: "responsiveness",
  title: "A page's main thread",
  seconds: 40,

  async measure({ quick }) {
    if (findBrowsers().length === 0) throw new Unavailable(missingBrowserAdvice());
    const members = quick ? QUICK_MEMBERS : MEMBERS;
    const folder = mkdtempSync(join(tmpdir(), "blendode-bench-"));
    const browser = await launchChrome();
    try {
      await build({
        entryPoints: [fileURLToPath(new URL("responsiveness.page.ts", import.meta.url))],
        outfile: join(folder, "app.js"),
        bundle: true,
        format: "esm",
      });
      writeFileSync(join(folder, "index.html"), "<!doctype html>");
      const rows: Row[] = [];
      for (const backend of ["cpu", "gpu"] as const) {
        using site = await serveFolder(folder);
        const { page } = await openTab(browser);
        rows.push(await traced(page, site.origin, backend, members));
        await page.close();
      }
      return { members, rows };
    } finally {
      await browser.close();
      rmSync(folder, { recursive: true });
    }
  },

  present({ members, rows }) {
    const header = ["Back end", "Tasks", "Longest, by the clock (ms)", "Longest, in CPU time (ms)"];
    const cells = rows.map(({ backend, tasks, wall, thread }) => [
      backend.toUpperCase(),
      formatCount(tasks),
      wall.toFixed(1),
      thread.toFixed(1),
    ]);
    const longest = Math.max(...rows.map(({ wall }) => wall));
    return {
      blocks: [
        paragraph(`A web page cannot respond while a task runs on its main thread, and browsers
          call a task long from 50 ms on. These are the tasks of one \`solve\` of
          ${formatCount(members)} Robertson members in a new tab of headless Chrome, loading and
          compiling included.`),
        table(header, cells, 1),
        paragraph(`Time by the clock includes waiting for a core that workers, or a software
          adapter, were using. CPU time is the main thread's own.`),
      ],
      highlights: [["Longest task on a web page's main thread", `${longest.toFixed(1)} ms`]],
    };
  },
};
