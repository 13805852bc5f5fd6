// A script for Deno. It solves a model whose dense factorisation takes millions of turns, twice:
// as it is, and on a device whose self-test is made to pass.
import { defineModel, solve } from "../../src/index.js";
import { rewritingDevice } from "../support/faulty-device.js";
import { range } from "../support/numbers.js";

const rates = range(200).map((i) => 1 + i / 200);
const model = defineModel({
  states: Object.fromEntries(rates.map((_, i) => [`y${i}`, 1])),
  derivatives: Object.fromEntries(rates.map((rate, i) => [`y${i}`, `-${rate} * y${i}`])),
  span: [0, 1],
});

let answer = 0;
for (let turn = 0; turn < 2 ** 17; turn++) answer = (Math.imul(answer, answer + 1) + turn) >>> 0;

const adapter = (await navigator.gpu.requestAdapter())!;
const real = await adapter.requestDevice();
const runs = [];
for (const loop of ["$&", `${answer}u`]) {
  let ranKernels = false;
  const device = rewritingDevice(real, (code, label) => {
    ranKernels ||= label === "blendode step";
    return code.replace("afterTurns(probes[id.x].turns)", loop);
  });
  const { precisions, notes, values } = await solve(model, {
    device,
    linearSolver: "dense",
    audit: false,
  });
  const error = Math.max(...rates.map((rate, i) => Math.abs(values[i] - Math.exp(-rate))));
  runs.push({ ranKernels, precisions, notes, error });
}
console.log(JSON.stringify(runs));
