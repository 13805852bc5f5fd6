// A thousand Robertson reactions, solved again whenever a slider moves.
import { createSolver, defineModel } from "blendode";

const model = defineModel({
  parameters: { k1: 0.04, k2: 3e7, k3: 1e4 },
  states: { A: 1, B: 0, C: 0 },
  derivatives: { A: "k3*B*C - k1*A", B: "k1*A - k2*B^2 - k3*B*C", C: "k2*B^2" },
});

const k1 = Array.from({ length: 1000 }, (_, i) => 0.02 + (0.04 * i) / 999);
const options = { span: [0, 40], members: { k1 }, atol: 1e-10, cancelPrevious: true };
const solver = createSolver(model, options);
const slider = document.querySelector("input")!;
const output = document.querySelector("output")!;

async function update(): Promise<void> {
  try {
    const result = await solver.solve({ set: { k3: 10 ** slider.valueAsNumber } });
    const A = result.state("A");
    const range = `A(40) runs from ${A[0].toFixed(3)} to ${A[999].toFixed(3)}`;
    if (result.ok) output.value = `${range}, on the ${result.backend.toUpperCase()}.`;
    else output.value = result.member(result.failed[0]).message;
  } catch (error) {
    if ((error as Error).name !== "AbortError") throw error;
  }
}

slider.addEventListener("input", update);
await update();
