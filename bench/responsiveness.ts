// The longest task on a page's main thread while an ensemble is solved, from Chrome's own trace.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { Page } from "puppeteer";
import { table } from "../scripts/paper/section.js";
import { findBrowsers } from "../src/node/browsers.js";
import { launchChrome } from "../test/support/chrome.js";
import { missingBrowserAdvice } from "../test/support/install.js";
import { openTab, serveFolder } from "../test/support/site.js";
import { Unavailable, type Section } from "./section.js";
import { atMost } from "./targets.js";

const MEMBERS = 65_536;
const QUICK_MEMBERS = 512;
/** Browsers call a task long from this many milliseconds on. */
const LONG_TASK = 50;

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

/** The page is new, so the trace includes loading the library, compiling, and code that the engine has yet to optimise. */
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
  const solved = await page.evaluate(
    `performance.mark("main thread"), import("/app.js").then(() => run("${backend}", ${members}))`,
  );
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

  present: ({ members, rows }) => ({
    blocks: [
      `One \`solve\` of ${members.toLocaleString("en-US")} Robertson members in a new tab of headless Chrome, loading and compiling included. By the clock, a task
also counts the time for which workers, or a software adapter, kept its thread off the cores.`,
      table(
        ["Back end", "Tasks", "Longest, by the clock (ms)", "Longest, in thread time (ms)"],
        rows.map(({ backend, tasks, wall, thread }) => [
          backend.toUpperCase(),
          String(tasks),
          wall.toFixed(1),
          thread.toFixed(1),
        ]),
        1,
      ),
    ],
    targets: rows.map(({ backend, wall }) =>
      atMost(`Longest main-thread task, ${backend.toUpperCase()} back end`, wall, LONG_TASK, " ms"),
    ),
  }),
};
