// A user's script for Deno or Bun. It solves on each back end, and prints where and how well.
import { defineModel, solve } from "../../src/node/index.js";
import { decay } from "../support/models.js";

const k = Array.from({ length: 2000 }, (_, i) => 1 + i / 2000);
const runs = [];
for (const backend of ["gpu", "cpu"] as const) {
  const result = await solve(defineModel(decay), { backend, members: { k }, workers: 2 });
  const errors = k.map((rate, i) => Math.abs(result.values[i] - Math.exp(-rate)));
  runs.push({ precisions: result.precisions, notes: result.notes, error: Math.max(...errors) });
}
console.log(JSON.stringify(runs));
