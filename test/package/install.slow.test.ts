// The package as a user gets it. Everything happens in a temporary folder, from a clone of the last
// commit.
import { execFile } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { tableFromIPC } from "apache-arrow";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { problems } from "../../src/problems/index.js";
import { WITHOUT_WEBGPU, WITH_WEBGPU, launchChrome } from "../support/chrome.js";
import { ENTRIES } from "../support/entries.js";
import { root } from "../support/paths.js";
import { countShares, openTab, serveFolder } from "../support/site.js";

const folder = mkdtempSync(join(tmpdir(), "blendode-package-"));
const clone = join(folder, "clone");
const { devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as {
  devDependencies: Record<string, string>;
};
const INSTALL = ["--prefer-offline", "--no-audit", "--no-fund"];

/**
 * Standard output. The environment is a user's: what npm and vitest have added for this checkout is
 * left out.
 */
async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV$|VITEST)/.test(name),
    ),
  );
  env.PATH = process.env.PATH?.split(":")
    .filter((path) => !path.startsWith(root))
    .join(":");
  return promisify(execFile)(command, args, { cwd, env }).then(
    ({ stdout }) => stdout,
    (error: Error & { stdout: string }) => Promise.reject(new Error(error.message + error.stdout)),
  );
}

async function packed(): Promise<string> {
  await run(clone, "npm", "ci", "--ignore-scripts", ...INSTALL);
  await run(clone, "npm", "pack", "--pack-destination", folder);
  return join(folder, readdirSync(folder).find((name) => name.endsWith(".tgz")) as string);
}

const APP = `import { defineModel, solve } from "blendode";
const model = defineModel({ parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k*y" }, span: [0, 1] });
const device: GPUDevice | undefined = await (await navigator.gpu?.requestAdapter())?.requestDevice();
const result = await solve(model, { device, members: { k: new Float64Array(device ? 64 : 100_000).fill(2) }, workers: 2 });
// @ts-expect-error the declarations know the model's names
() => result.state("k");
document.title = JSON.stringify({ ok: result.ok, precision: result.member(0).precision, y: result.state("y")[result.size - 1] });
`;

const STUDY_APP = `import { defineModel } from "blendode";
import { renderReport } from "blendode/report";
import { runStudy } from "blendode/uq";
const model = defineModel({ parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k*y" }, span: [0, 1] });
const result = await runStudy(model, { vary: { k: "normal(1,0.1)" }, samples: 64, backend: "cpu" });
document.title = String(renderReport(result).includes("<svg"));
`;

const pageFor = (script: string): string =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="./${script}"></script>`;

const TSCONFIG = {
  compilerOptions: {
    strict: true,
    target: "ES2022",
    lib: ["ES2022", "DOM"],
    module: "ESNext",
    moduleResolution: "Bundler",
    types: [],
    noEmit: true,
  },
  include: ["*.ts"],
};

beforeAll(() => run(folder, "git", "clone", "--quiet", root, clone));
afterAll(() => rmSync(folder, { recursive: true }));

describe.each([
  ["npm pack", packed],
  ["a git URL", async () => `git+${pathToFileURL(clone)}`],
])("installed from %s", (name, source) => {
  const project = join(folder, name.replaceAll(" ", "-"));
  const installed = join(project, "node_modules/blendode");

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    await run(project, "npm", "install", ...INSTALL, await source());
  });

  it("brings nothing native, and nothing that runs at install", () => {
    const files = readdirSync(join(project, "node_modules"), { recursive: true, encoding: "utf8" });
    expect(files.filter((file) => /\.node$|binding\.gyp$/.test(file))).toEqual([]);
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8")) as {
      packages: Record<string, { hasInstallScript?: boolean }>;
    };
    expect(Object.keys(packages).filter((path) => packages[path].hasInstallScript)).toEqual([]);
  });

  it("is 14 packages, itself included", () => {
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8")) as {
      packages: Record<string, unknown>;
    };
    expect(Object.keys(packages).filter((path) => path !== "")).toHaveLength(14);
  });

  it("has the licences of the packages that it bundles", () => {
    const text = readFileSync(join(installed, "dist/bundled/LICENSES.txt"), "utf8");
    for (const name of ["@observablehq/plot", "apache-arrow", "d3-scale", "linkedom"])
      expect(text).toContain(`===== ${name} `);
  });

  it("has declarations, and maps whose sources it holds", () => {
    const files = readdirSync(join(installed, "dist"), { recursive: true, encoding: "utf8" }).map(
      (file) => join(installed, "dist", file),
    );
    const scripts = files.filter(
      (file) => file.endsWith(".js") && dirname(file) !== join(installed, "dist/bundled"),
    );
    const sources = files
      .filter((file) => file.endsWith(".map"))
      .flatMap((map) =>
        (JSON.parse(readFileSync(map, "utf8")).sources as string[]).map((path) =>
          join(dirname(map), path),
        ),
      );
    expect(scripts).toContain(join(installed, "dist/index.js"));
    expect(
      [
        ...scripts.flatMap((file) => [`${file}.map`, file.replace(/js$/, "d.ts")]),
        ...sources,
      ].filter((file) => !existsSync(file)),
    ).toEqual([]);
  });

  it("runs EMEP with the command", async () => {
    const [header, row] = (
      await run(project, "npx", "--no", "blendode", "run", "emep", "--rtol", "1e-6")
    )
      .split("\n")
      .map((line) => line.split(","));
    expect(row[header.indexOf("status")]).toBe("ok");
    expect(Number(row[header.indexOf("O3")]) / problems.emep.reference.O3).toBeCloseTo(1, 4);
  });

  it.each(["arrow", "arrows"])("writes .%s with the released schema and rows", async (form) => {
    const released = join(project, `released-${form}`);
    cpSync(join(root, "test/checkpoint/format-1"), released, { recursive: true });
    const merge = run(
      released,
      "npx",
      "--no",
      "blendode",
      "merge",
      "folder",
      "--out",
      `now.${form}`,
    );
    // One of its members failed, which the exit status tells.
    await expect(merge).rejects.toThrow();
    const [now, then] = [`now.${form}`, "result.arrow"].map((file) =>
      tableFromIPC(readFileSync(join(released, file))),
    );
    expect(now.schema.fields).toEqual(then.schema.fields);
    expect(now.schema.metadata).toEqual(then.schema.metadata);
    expect(now.toArray().map((row) => row.toJSON())).toEqual(
      then.toArray().map((row) => row.toJSON()),
    );
  });

  it("draws a report with the command", async () => {
    const grid = "--vary k1=linspace(0.03,0.05,4) --vary k3=linspace(9000,11000,4)";
    await run(
      project,
      "npx",
      ...`--no blendode run robertson ${grid} --backend cpu --report report.html`.split(" "),
    );
    expect(readFileSync(join(project, "report.html"), "utf8")).toContain("<svg");
  });

  it("imports every entry in a Node script, solves on workers, and exits", async () => {
    const imports = Object.keys(ENTRIES)
      .map((entry) => `import "${entry}";`)
      .join("\n");
    writeFileSync(
      join(project, "script.js"),
      `${imports}
      import { createSolver, defineModel } from "blendode";
      const solver = createSolver(defineModel({ parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k*y" } }));
      const { values, notes } = await solver.solve({ span: [0, 1], members: { k: new Float64Array(50_000).fill(2) }, workers: 2, backend: "cpu" });
      console.log(JSON.stringify({ y: values.at(-1), notes }));`,
    );
    expect(JSON.parse(await run(project, "node", "script.js"))).toEqual({
      y: expect.closeTo(Math.exp(-2), 4),
      notes: [],
    });
  });

  describe("in a fresh Vite project", () => {
    beforeAll(async () => {
      await run(
        project,
        "npm",
        "install",
        ...INSTALL,
        "--save-dev",
        ...["vite", "typescript"].map((tool) => `${tool}@${devDependencies[tool]}`),
      );
      writeFileSync(join(project, "tsconfig.json"), JSON.stringify(TSCONFIG));
      writeFileSync(join(project, "main.ts"), APP);
      writeFileSync(join(project, "index.html"), pageFor("main.ts"));
      writeFileSync(join(project, "study.ts"), STUDY_APP);
      writeFileSync(join(project, "study.html"), pageFor("study.ts"));
      for (const file of ["minimal.ts", "minimal.html"])
        copyFileSync(join(clone, "examples/explorer", file), join(project, file));
      writeFileSync(
        join(project, "vite.config.js"),
        'export default { build: { rolldownOptions: { input: ["index.html", "minimal.html", "study.html"] } } };',
      );
      await run(project, "npx", "--no", "vite", "build");
    });

    it("type-checks, the declarations of every entry included", async () => {
      writeFileSync(
        join(project, "entries.ts"),
        Object.keys(ENTRIES)
          .map((entry, i) => `export * as entry${i} from "${entry}";`)
          .join("\n"),
      );
      expect(await run(project, "npx", "--no", "--", "tsc")).toBe("");
    });

    it.each([
      ["on the GPU", WITH_WEBGPU, "f32"],
      ["on the CPU's workers, with WebGPU turned off", WITHOUT_WEBGPU, "f64"],
    ])("solves %s", async (_, flags, precision) => {
      using site = await serveFolder(join(project, "dist"));
      const browser = await launchChrome(flags);
      try {
        const { page } = await openTab(browser);
        const shares = await countShares(page);
        const thrown = new Promise((_, reject) => page.on("pageerror", reject));
        const until = (condition: string) =>
          Promise.race([thrown, page.waitForFunction(condition)]);
        await page.goto(site.origin);
        await until("document.title");
        expect(JSON.parse(await page.title())).toEqual({
          ok: true,
          precision,
          y: expect.closeTo(Math.exp(-2), 4),
        });
        if (precision === "f32") return;
        expect(await shares()).toBeGreaterThan(0);
        await page.goto(`${site.origin}/minimal.html`);
        await until('document.querySelector("output").value !== "Solving…"');
        expect(await page.$eval("output", ({ value }) => value)).toMatch(
          /^A\(40\) runs from 0\.8\d\d to 0\.6\d\d, on the CPU\.$/,
        );
        await page.goto(`${site.origin}/study.html`);
        await until("document.title");
        expect(await page.title()).toBe("true");
      } finally {
        await browser.close();
      }
    });
  });
});
