// One EMEP member from the built package, as a user's first script would solve it.
// It prints its times for cold-start.ts, which runs it in a new process.
import { defineModel, solve } from "blendode";
import { problems } from "blendode/problems";

const loaded = performance.now() / 1000;
const { ok, seconds } = await solve(defineModel(problems.emep.spec), { backend: "cpu" });
console.log(JSON.stringify({ loaded, compile: seconds.compile, solve: seconds.solve }));
process.exitCode = ok ? 0 : 1;
