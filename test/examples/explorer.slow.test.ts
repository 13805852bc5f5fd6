import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, Page } from "puppeteer";
import { build } from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { CONVERSION_FILE } from "../model/sbml/samples.js";
import { WITHOUT_WEBGPU, WITH_CANVAS, launchChrome } from "../support/chrome.js";
import { root } from "../support/paths.js";
import { openTab, serveFolder, type Site } from "../support/site.js";

/** What Chrome itself says when it is asked for an adapter. */
const CHROMES_OWN = /^(No available adapters|WebGPU is experimental)/;

const folder = mkdtempSync(join(tmpdir(), "blendode-explorer-"));
let site: Site;

beforeAll(async () => {
  await build({
    root: join(root, "examples/explorer"),
    logLevel: "error",
    build: { outDir: join(folder, "site"), emptyOutDir: true },
  });
  site = await serveFolder(join(folder, "site"));
});

afterAll(() => {
  site?.[Symbol.dispose]();
  rmSync(folder, { recursive: true });
});

describe.each([
  { backend: "GPU", precision: "f32", flags: WITH_CANVAS },
  { backend: "CPU", precision: "f64", flags: WITHOUT_WEBGPU },
])("the explorer on the $backend", ({ backend, precision, flags }) => {
  let browser: Browser;
  let page: Page;
  let logged: string[];

  const text = (selector: string) => page.$eval(selector, (element) => element.textContent);
  const solved = () => page.waitForSelector("#download:enabled");

  /** The trajectories alone, without the bands and labels over them. */
  async function trajectories(): Promise<string> {
    const style = await page.addStyleTag({ content: "#chart { visibility: hidden }" });
    const picture = await (await page.$("#plot"))!.screenshot({ encoding: "base64" });
    await style.evaluate((element) => element.remove());
    return picture;
  }

  async function write(equations: string): Promise<void> {
    await page.$eval("#equations", (box) => (box as HTMLTextAreaElement).select());
    await page.focus("#equations");
    await page.keyboard.sendCharacter(equations);
  }

  beforeAll(async () => {
    browser = await launchChrome(flags);
    ({ page, logged } = await openTab(browser));
    await page.setViewport({ width: 1100, height: 720 });
    await page.goto(site.origin);
  });
  afterEach(() => expect(logged.splice(0).filter((line) => !CHROMES_OWN.test(line))).toEqual([]));
  afterAll(() => browser?.close());

  it("opens on a solved ensemble, and says how it was solved", async () => {
    await solved();
    expect([await text("#backend-used"), await text("#precisions"), await text("#failed")]).toEqual(
      [expect.stringContaining(backend), `2,048 in ${precision}`, "0"],
    );
    expect(await text("#throughput")).toMatch(/^[\d,]+ members\/s$/);
    await page.select("#members", "256");
    await solved();
  });

  it("changes the trajectories and the bands with a slider, and ends on the last of many moves", async () => {
    const look = async () => [
      await trajectories(),
      await page.$eval("#chart .inner", (band) => band.getAttribute("points")),
    ];
    async function slide(key: "ArrowLeft" | "ArrowRight"): Promise<void> {
      await page.focus(".range input");
      for (let i = 0; i < 12; i++) await page.keyboard.press(key);
      await solved();
    }
    const before = await look();
    await slide("ArrowLeft");
    expect((await look()).map((part, i) => part === before[i])).toEqual([false, false]);
    await slide("ArrowRight");
    expect((await look()).map((part, i) => part === before[i])).toEqual([true, true]);
  });

  it("races the back ends where there are two", async () => {
    if (backend === "CPU")
      return expect([await page.$("#start-race:enabled"), await text("#gpu-time")]).toEqual([
        null,
        expect.stringContaining("no WebGPU"),
      ]);
    await page.click("#start-race");
    await page.waitForFunction('document.querySelector("#cpu-time").value.includes("members/s")');
    expect(await text("#gpu-time")).toContain("members/s");
  });

  it("fits a phone", async () => {
    await page.setViewport({ width: 360, height: 740 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    await page.setViewport({ width: 1100, height: 720 });
  });

  it.each([
    ["k = 1\ny(0) = 1\ny' = -kk*y", 3, 'Did you mean "k"?'],
    ["y(0) = 1\ny' = <img src=x>", 2, "<img src=x>"],
    ["y(0) = 1\n\nz' = 1\ny' = 0", 3, "z needs a start"],
    ["y(0) = 1\ny' = 1\ny' = 2", 3, "given twice"],
    ["y(0) = 1\nnonsense", 2, "Write a value"],
  ])("shows the fault in %j at its line", async (equations, line, message) => {
    await write(equations);
    await page.waitForSelector("#mirror .faulty");
    expect(await text("#fault")).toMatch(new RegExp(`^Line ${line}: `));
    expect(await text("#fault")).toContain(message);
    expect(await text("#mirror .faulty")).toBe(equations.split("\n")[line - 1]);
  });

  it("solves edited equations, and downloads their values", async () => {
    await write("y' = -k1*y/1000\ny(0) = 2\nk1 = 0.1");
    await page.waitForFunction('document.querySelector("#state").value === "y"');
    await solved();
    expect(await text("#fault")).toBe("");
    await (
      await browser.target().createCDPSession()
    ).send("Browser.setDownloadBehavior", {
      behavior: "allow",
      downloadPath: join(folder, backend),
    });
    await page.click("#download");
    const file = join(folder, backend, "ensemble.csv");
    await vi.waitUntil(() => existsSync(file), { timeout: 600_000 });
    const [header, ...rows] = readFileSync(file, "utf8")
      .trim()
      .split("\n")
      .map((row) => row.split(","));
    expect([...header.slice(0, 4), header.at(-1), rows.length]).toEqual([
      "member",
      "status",
      "precision",
      "k1",
      "y(10000)",
      256,
    ]);
    const ends = rows.map((row) => 2 * Math.exp(-10 * Number(row[3])));
    expect(rows.map((row) => [row[1], row[2], Number(row.at(-1))])).toEqual(
      ends.map((end) => ["ok", precision, expect.closeTo(end, 3)]),
    );

    // The bands are those of the same members: at the last time, the median lies where it should
    // between the quartiles.
    const heights = (selector: string) =>
      page.$eval(selector, (shape) =>
        Array.from(shape.getAttribute("points")!.split(" "), (point) =>
          Number(point.split(",")[1]),
        ),
      );
    const [inner, median] = [await heights("#chart .inner"), await heights("#chart .median")];
    const [low, middle, high] = [63, 127, 191].map((rank) => ends.toSorted((a, b) => a - b)[rank]);
    const last = median.length - 1;
    expect((median[last] - inner[last]) / (inner[last + 1] - inner[last])).toBeCloseTo(
      (middle - low) / (high - low),
      2,
    );
  });

  it("opens a file in SBML, and says what is wrong with one that it cannot use", async () => {
    async function open(name: string, content: string): Promise<void> {
      writeFileSync(join(folder, name), content);
      await (await page.$("input#file"))!.uploadFile(join(folder, name));
    }
    await open("fast.xml", CONVERSION_FILE.replace('reversible="false"', 'fast="true"'));
    await page.waitForSelector("#file-fault:not(:empty)");
    expect(await text("#file-fault")).toMatch(/^fast\.xml.*not supported/);
    await open("conversion.xml", CONVERSION_FILE);
    await page.waitForFunction('document.querySelector("#state").value === "S"');
    await solved();
    const shown = ["#file-fault", "#state", "#precisions", "#failed"].map(text);
    expect(await Promise.all(shown)).toEqual(["", "SP", `256 in ${precision}`, "0"]);
  });

  it("solves every built-in model, and explains members that fail", async () => {
    await page.select("#backend", "cpu");
    for (const title of await page.$$eval("#preset option", (options) =>
      options.map(({ value }) => value),
    )) {
      await page.select("#preset", title);
      await solved();
      expect([title, await text("#fault"), await text("#failed")]).toEqual([title, "", "0"]);
    }
    await write("y' = k1*y^2\ny(0) = 1\nk1 = 0.015");
    await page.waitForFunction(
      'document.querySelector("#status").textContent.includes("may blow up")',
    );
    expect(Number(await text("#failed"))).toBeGreaterThan(0);
  });
});

it("keeps the minimal example under 40 lines, its page included", () => {
  const files = ["minimal.ts", "minimal.html"].map((name) =>
    readFileSync(join(root, "examples/explorer", name), "utf8"),
  );
  expect(files.join("").trimEnd().split("\n").length).toBeLessThan(40);
});
