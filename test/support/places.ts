import { createSolver } from "../../src/node/index.js";
import { inPage } from "./page.js";
import { modelOf } from "./solved.js";
import { scenarios, type Open } from "./scenarios.js";

type Name = keyof typeof scenarios;
type Bound = {
  [K in Name]: (typeof scenarios)[K] extends (open: Open, ...args: infer A) => infer R
    ? (...args: A) => R
    : never;
};

function bind(play: (name: Name, args: unknown[]) => Promise<unknown>): Bound {
  return Object.fromEntries(
    Object.keys(scenarios).map((name) => [name, (...args: unknown[]) => play(name as Name, args)]),
  ) as Bound;
}

const open: Open = (spec, defaults) => createSolver(modelOf(spec), { backend: "cpu", ...defaults });

export const cpu = bind((name, args) => Reflect.apply(scenarios[name], undefined, [open, ...args]));
export const gpu = bind((name, args) =>
  inPage(new URL("./scenarios.page.ts", import.meta.url), "play", name, args),
);

/**
 * For `describe.each`: the scenarios on each back end, and the precision on which easy members end
 * there.
 */
export const PLACES = [
  ["CPU", cpu, "f64"],
  ["GPU", gpu, "f32"],
] as const;
