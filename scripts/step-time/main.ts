// `npm run step-time`: what a step of one small member takes in each implementation of WebGPU.
// That is nearly all the wait for its readback. See docs/platforms.md.
import type { Call, Outcome } from "../../test/support/call.page.js";
import { HOSTS } from "../../test/support/hosts.js";
import { startServer } from "../../test/support/server.js";
import { decode, encode } from "../../test/support/wire.js";
import { table } from "../pages/markdown.js";

const ROWS = [
  ["Chrome", HOSTS.chrome, "stepTime"],
  ["Firefox", HOSTS.firefox, "stepTime"],
  ["Firefox, left to its timer", HOSTS.firefox, "stepTimeUnrecognised"],
  ["Deno's own WebGPU", HOSTS.deno, "stepTime"],
] as const;

async function measure([name, host, exportName]: (typeof ROWS)[number]): Promise<string[]> {
  const call: Call = { path: "/scripts/step-time/measure.page.ts", exportName, args: [] };
  const page = await host(server.origin, console.error);
  const outcome = decode(await page.answer(encode(call)).finally(page.close)) as Outcome;
  if ("thrown" in outcome) throw outcome.thrown;
  return [name, (outcome.value as number).toFixed(1)];
}

const server = await startServer();
try {
  const rows: string[][] = [];
  for (const row of ROWS) rows.push(await measure(row));
  console.log(table(["Implementation", "A step, ms"], rows, 1));
} finally {
  await server.stop();
}
