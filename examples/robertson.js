// Robertson's stiff kinetics for three values of the slow rate, saved over five decades of time.
import { defineModel, solve } from "blendode";

const model = defineModel({
  parameters: { k1: 0.04, k2: 3e7, k3: 1e4 },
  states: { A: 1, B: 0, C: 0 },
  derivatives: { A: "k3*B*C - k1*A", B: "k1*A - k2*B^2 - k3*B*C", C: "k2*B^2" },
});

const k1 = [0.02, 0.04, 0.08];
const saveAt = [1, 1e3, 1e5];
const result = await solve(model, {
  span: [0, 1e5],
  members: { k1 },
  rtol: 1e-6,
  atol: 1e-12,
  saveAt,
});

const A = result.state("A");
k1.forEach((rate, member) => {
  const values = saveAt.map((t, i) => `A(${t}) = ${A[member * saveAt.length + i].toFixed(5)}`);
  console.log(`k1 = ${rate}: ${values.join(", ")} (${result.member(member).status})`);
});
