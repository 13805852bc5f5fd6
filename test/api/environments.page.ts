// A whole app. The query of its address holds the options, and it runs the same as a page's script
// and as a worker's.
import { defineModel, solve, type SolveOptions } from "../../src/index.js";

export interface Query extends SolveOptions {
  readonly size: number;
  readonly inWorker?: boolean;
}

export interface Answer {
  readonly backend?: string;
  readonly precisions?: Record<string, number>;
  readonly notes?: readonly string[];
  /** The largest relative error. */
  readonly error?: number;
  readonly thrown?: string;
}

const { size, inWorker, ...options } = JSON.parse(
  decodeURIComponent(location.search.slice(1)),
) as Query;

async function answer(): Promise<Answer> {
  const k = new Float64Array(size).map((_, i) => 1 + i / size);
  const model = defineModel({
    parameters: { k: 1 },
    states: { y: 1 },
    derivatives: { y: "-k*y" },
    span: [0, 1],
  });
  const { backend, precisions, notes, values } = await solve(model, { members: { k }, ...options });
  return {
    backend,
    precisions,
    notes,
    error: k.reduce(
      (worst, rate, i) => Math.max(worst, Math.abs(values[i] * Math.exp(rate) - 1)),
      0,
    ),
  };
}

const publish = (found: Answer): void =>
  void (typeof document === "undefined"
    ? postMessage(found)
    : Object.assign(window, { answer: found }));

if (inWorker && typeof document !== "undefined")
  new Worker(`app.js${location.search}`, { type: "module" }).onmessage = ({ data }) =>
    publish(data);
else answer().then(publish, (error) => publish({ thrown: String(error) }));
