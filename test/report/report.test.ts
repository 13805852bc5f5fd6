import { expect, test } from "vitest";
import { defineModel, type ModelSpec } from "../../src/node/index.js";
import { runStudy, type Study } from "../../src/node/uq.js";
import { renderReport } from "../../src/report/index.js";
import { pageModule } from "../support/page.js";

const page = pageModule<typeof import("../uq/study.page.js")>(
  new URL("../uq/study.page.ts", import.meta.url),
);

const MARKUP = `</title></desc></svg><img src=x onerror="alert('&amp;')">`;
const PLANE = {
  parameters: { a: 1, b: 1 },
  states: { y: 0 },
  derivatives: { y: "a + 0*b" },
  span: [0, 1],
};

async function shown(spec: ModelSpec, study: Study) {
  const source = renderReport(
    await runStudy(defineModel(spec), { backend: "cpu", ...study }, { workers: 1 }),
  );
  const found = await page.inspectReport(source);
  expect(source).not.toMatch(/="[^"]*NaN|>NaN|undefined/);
  expect([found.active, found.overflows]).toEqual([0, false]);
  for (const { width, texts } of found.figures)
    expect([width > 300, texts.filter(({ clipped }) => clipped)]).toEqual([true, []]);
  return found;
}

test("a grid of two inputs gets a map whose lines lie at their values, bands and a histogram", async () => {
  const { figures } = await shown(PLANE, {
    vary: { a: "linspace(10,0,6)", b: "logspace(100,1000,4)" },
    saveAt: [1, 0.5],
  });
  expect(figures.map(({ section }) => section)).toEqual([
    "Against a and b",
    "Over time",
    "Histograms",
  ]);
  // y = a, so the label of each line is straight above the same number on the axis.
  for (const level of ["2", "4", "8"]) {
    const [label, tick] = [true, false].map((kind) =>
      figures[0].texts.find(({ text, label }) => text === level && label === kind),
    );
    expect(Math.abs(label!.x - tick!.x)).toBeLessThan(2);
  }
});

test("names stay text, and inputs are ranked", async () => {
  const spec = { ...PLANE, name: MARKUP, about: MARKUP, derivatives: { y: "a + 3*b" } };
  const { title, figures } = await shown(spec, {
    vary: { a: "uniform(0,1)", b: "uniform(0,1)" },
    groups: { a: "<img src=x>" },
    outputs: { [MARKUP]: "y" },
    sensitivity: "sobol",
    samples: 64,
  });
  expect([title, figures[0].caption]).toEqual([MARKUP, MARKUP]);
  const [first, second] = ["b", "<img src=x>"].map(
    (name) => figures[0].texts.find(({ text }) => text === name)!.y,
  );
  expect(first).toBeLessThan(second);
});

test("failures are announced and located", async () => {
  const { text, figures } = await shown(
    { ...PLANE, derivatives: { y: "a*sqrt(2.5 - b)" } },
    { vary: { a: "linspace(1,2,5)", b: "linspace(0,4,5)" } },
  );
  expect(text).toMatch(/10 of 25 members failed/);
  expect(text).toMatch(/b: 3 to 4 where they failed, and 0 to 2 where they did not\s+a: /);
  expect(figures.at(-1)?.caption).toBe("Where members failed");
});

test.each<[string, Study, RegExp]>([
  ["one member", {}, /1 member solved/],
  [
    "no member that is ok",
    { members: { a: [NaN, NaN] }, saveAt: [0.5, 1] },
    /2 of 2 members failed/,
  ],
  [
    "a narrow spread about a large mean",
    { vary: { y: "linspace(1e12,1.0001e12,9)" } },
    /1\.00005e12/,
  ],
])("%s", async (_, study, expected) => {
  expect((await shown(PLANE, study)).text).toMatch(expected);
});

const CHEMISTRY: ModelSpec = {
  parameters: { T: 300 },
  states: { OH: 1, NO2: 2, HNO3: 0 },
  definitions: { j: 1e-5 },
  reactions: [
    { rate: "2e-5*OH*NO2", change: { OH: -1, NO2: -1, HNO3: 1 } },
    { rate: "j*HNO3", change: { HNO3: -1, OH: 1, NO2: 1 } },
  ],
  units: { t: "s", HNO3: "ppb" },
  descriptions: { HNO3: MARKUP },
  span: [0, 172_800],
};

test("a screening shows reactions by their equations, and time in hours", async () => {
  const { text, figures } = await shown(CHEMISTRY, {
    vary: { R1_factor: "lognormal(0,1)", j_factor: "lognormal(0,0.1)", T: "uniform(1,2)" },
    outputs: { HNO3: "HNO3" },
    saveAt: [3600, 86_400, 172_800],
    sensitivity: "morris",
  });
  const textsIn = (title: string) =>
    figures.find(({ section }) => section?.startsWith(title))!.texts.map(({ text }) => text);
  expect(textsIn("Sensitivity at t = 172800 s (48 hours)").slice(-3)).toEqual([
    "R1_factor: OH + NO2 → HNO3",
    "j_factor: HNO3 → OH + NO2",
    "T",
  ]);
  expect(textsIn("μ* against σ").slice(-3)).toEqual(["3", "2", "1"]);
  expect(text).toMatch(/1 R1_factor: OH \+ NO2 → HNO3\s*2 j_factor: .*\s*3 T/);
  expect(textsIn("Sensitivity over time")).toEqual(expect.arrayContaining(["t (hours)", "40"]));
  expect(textsIn("Outputs against inputs")).toContain("R1_factor");
  expect(figures[0].caption).toBe(`HNO3: ${MARKUP} (ppb)`);
});

test("a sampled study leads with the input that matters, though its effect is not monotone", async () => {
  const { figures, text } = await shown(
    { ...PLANE, derivatives: { y: "a/10 + b^2" } },
    { vary: { a: "uniform(-1,1)", b: "uniform(-1,1)" }, samples: 256 },
  );
  expect(figures.map(({ section, caption }) => `${section}: ${caption}`)).toEqual([
    "Outputs against inputs: y against b",
    "Outputs against inputs: y against a",
    "Histograms: y",
    "Were there enough samples?: y",
  ]);
  // The mean is 1/3, and the standard deviation 0.304.
  expect(text).toMatch(/y\s+0\.(29\d?|3) to 0\.37/);
});
