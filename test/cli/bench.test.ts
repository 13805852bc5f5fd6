import { expect, test } from "vitest";
import type { Figures } from "../../src/cli/bench.js";
import { folderWith } from "../io/folder.js";
import { useCommand } from "./command.js";

const start = useCommand();
const BLOW_UP = {
  parameters: { k: -1 },
  states: { y: 1 },
  derivatives: { y: "k * y^2" },
  span: [0, 2],
};

function bench(args: string, members = "") {
  const folder = folderWith({ "model.json": JSON.stringify(BLOW_UP), "members.csv": members });
  return start(folder, `bench ${args}`).outcome;
}

test("measures both back ends on a user's model, from one member up", async () => {
  const { status, stdout } = await bench("model.json --seconds 0.1 --json");
  const { adapter, cpu, gpu, profile } = JSON.parse(stdout) as Figures;
  expect([status, typeof adapter?.name]).toEqual([0, "string"]);
  expect(cpu.bySize[0]).toMatchObject({ members: 1, precisions: { f64: 1 } });
  expect(gpu?.bySize[0]).toMatchObject({ members: 1, precisions: { f32: 1 } });
  expect(gpu?.bySize[0].digits?.worst).toBeGreaterThan(3);
  expect(profile?.members).toBe(gpu?.bySize.at(-1)?.members);
  expect(profile?.kernels?.map(({ name }) => name)).toContain("step");
});

test("prints the parts of a run on the GPU, and ends with what bounds it", async () => {
  const { stdout } = await bench("model.json --seconds 0.1");
  for (const part of ["kernel step", "controller", "readbacks"])
    expect(stdout).toMatch(new RegExp(`^ +${part} +[\\d,]+ +[\\d.]+ +[\\d.]+ +\\d+%$`, "m"));
  expect(stdout).toMatch(/\nBound by: .* \d+% of the run.*\n$/);
});

test("says so when members fail", async () => {
  const { status, stdout, stderr } = await bench(
    "model.json --members members.csv --backend cpu --seconds 0.1",
    "k\n1\n-1\n",
  );
  expect([status, stdout, stderr]).toEqual([
    1,
    expect.stringMatching(/1 f64, 1 failed/),
    expect.stringMatching(/some members failed/),
  ]);
  expect(stdout).not.toMatch(/GPU/);
});

test.for([
  ["--seconds 0", /--seconds/],
  ["--rtol 2", /--rtol: must be below 1/],
  ["--span 0,t_end", /--span: a benchmark needs two numbers/],
] as const)("refuses %s", async ([flags, message]) => {
  expect(await bench(`model.json ${flags}`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
