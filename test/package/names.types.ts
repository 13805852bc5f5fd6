// Compiled, never run. Each line that expects an error fails the compilation if the types stop
// catching it.
import { createSolver, defineModel, solve } from "../../src/index.js";

const model = defineModel({
  parameters: { k: 1 },
  states: { A: 1, B: 0 },
  derivatives: { A: "-k*A", B: "k*A" },
});

// @ts-expect-error a derivative of something that is not a state
defineModel({ states: { A: 1 }, derivatives: { C: "1" } });
// @ts-expect-error a reaction that changes one
defineModel({ states: { A: 1 }, reactions: [{ rate: "A", change: { C: 1 } }] });
defineModel({ ...model.spec, events: [{ at: [1, "k"], set: { A: 0, k: "2*k" } }] });
// @ts-expect-error an event that assigns something unknown
defineModel({ states: { A: 1 }, derivatives: { A: 0 }, events: [{ at: 1, set: { C: 0 } }] });
// @ts-expect-error an unknown way to interpolate
defineModel({ ...model.spec, tables: { f: { x: [0, 1], y: [0, 1], interpolation: "cubic" } } });

const result = await solve(model, {
  members: { k: [1], A: new Float32Array(1) },
  set: { B: 1 },
  atol: { A: 1, B: 1 },
});
result.state("A");
result.output("B");
// @ts-expect-error a parameter is not a state
result.state("k");
// @ts-expect-error an unknown column
await solve(model, { members: { K: [1] } });
// @ts-expect-error an unknown shared value
await solve(model, { set: { C: 1 } });
// @ts-expect-error a state without its tolerance
await solve(model, { atol: { A: 1 } });

using solver = createSolver(model, { members: { k: [1] } });
// @ts-expect-error an unknown column among a solver's own options
createSolver(model, { members: { K: [1] } });
// @ts-expect-error and among a run's
await solver.solve({ members: { K: [1] } });

for await (const chunk of solver.chunks({ outputs: { peak: { max: "B" } } })) {
  chunk.output("peak");
  // @ts-expect-error outputs take the states' place
  chunk.output("A");
}

const ensemble = solver.start();
ensemble.set({ k: 2, A: [1] });
(await ensemble.advanceTo(1)).state("B");
// @ts-expect-error an unknown name to replace
ensemble.set({ C: 1 });
// @ts-expect-error a live ensemble has no span
solver.start({ span: [0, 1] });
