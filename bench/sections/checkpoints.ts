import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { rounded } from "../../src/bench/wording.js";
import { Store } from "../../src/checkpoint/store.js";
import { deliverStored } from "../../src/cli/merge.js";
import { version } from "../../src/cli/version.js";
import type { Output } from "../../src/io/output.js";
import { createSolver, defineModel } from "../../src/node/index.js";
import { problems } from "../../src/problems/index.js";
import { solveChunks } from "../../src/uq/chunks.js";
import { type Plan, planStudy } from "../../src/uq/plan.js";
import type { Chunk } from "../../src/uq/types.js";
import { liveBytes } from "../heap.js";
import type { Section } from "../section.js";
import { below } from "../targets.js";

interface Cost {
  readonly members: number;
  readonly bytes: number;
  readonly solving: number;
  readonly added: number;
}

interface Merge {
  readonly members: number;
  readonly bytes: number;
}

const MOST_PERCENT = 5;
const MOST_GROWTH = 1.1;
const CHUNKS = [8, 32, 128];
/** Each look at the heap is a full collection. */
const LOOKS = 4;

async function firstChunk(plan: Plan): Promise<Chunk> {
  for await (const chunk of solveChunks(plan, createSolver, {})) return chunk;
  throw new Error("The study has no chunk.");
}

const storeFor = (folder: string, plan: Plan): Store =>
  Store.create(folder, folder, { plan, others: new Map() }, version);

/** The added work is timed on its own, since the difference between two whole runs would be mostly noise. */
async function cost(folder: string, members: number): Promise<Cost> {
  const plan = planStudy(defineModel(problems.emep.spec), {
    vary: { nox: "loguniform(0.1,10)" },
    samples: members,
    rows: true,
    backend: "cpu",
  });
  const chunk = await firstChunk(plan);
  const store = storeFor(folder, plan);
  const start = performance.now();
  store.write(chunk, version);
  if (typeof (await store.read(0)) === "string") throw new Error("The chunk did not come back.");
  const { solve, summarise } = chunk.health.seconds;
  const added = summarise + (performance.now() - start) / 1000;
  return {
    members: chunk.count,
    bytes: statSync(join(folder, "chunks/0/0.chunk")).size,
    solving: solve,
    added,
  };
}

/** Copies of one chunk stand in for the rest, which would take far longer to solve than to merge. */
async function merge(folder: string, plan: Plan, chunk: Chunk): Promise<Merge> {
  const store = storeFor(folder, plan);
  for (let index = 0; index < plan.chunks; index++)
    store.write({ ...chunk, first: index * chunk.count }, version);
  const members = plan.design.size;
  let [bytes, rows, looks] = [0, 0, 0];
  const output: Output = {
    file: undefined,
    async write(pieces) {
      for await (const piece of pieces) {
        rows += String(piece).split("\n").length - 1;
        if (looks < LOOKS && rows >= ((looks + 1) * members) / LOOKS)
          [bytes, looks] = [Math.max(bytes, liveBytes()), looks + 1];
      }
    },
  };
  const destination = { output, format: "csv", record: undefined } as const;
  await deliverStored(store, { rows: destination, summary: destination });
  if (looks < LOOKS) throw new Error("The merge lost rows.");
  return { members, bytes };
}

export const checkpoints: Section<{ cost: Cost; merges: readonly Merge[] }> = {
  name: "checkpoints",
  title: "Checkpoints",
  seconds: 30,

  async measure({ quick }) {
    const folder = mkdtempSync(join(tmpdir(), "blendode-bench-"));
    try {
      const chunkSize = quick ? 256 : 8192;
      const model = defineModel(problems.robertson.spec);
      const plans = CHUNKS.map((chunks) =>
        planStudy(model, {
          vary: { k1: "uniform(0.02,0.06)" },
          span: [0, 1],
          samples: chunks * chunkSize,
          chunkSize,
          rows: true,
          backend: "cpu",
        }),
      );
      const chunk = await firstChunk(plans[0]);
      const merges: Merge[] = [];
      for (const plan of plans)
        merges.push(await merge(join(folder, String(plan.chunks)), plan, chunk));
      return { cost: await cost(join(folder, "emep"), quick ? 16 : 2048), merges };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },

  present({ cost: { members, bytes, solving, added }, merges }) {
    const count = (number: number): string => number.toLocaleString("en-US");
    const [least, most] = [merges[0], merges[merges.length - 1]];
    return {
      blocks: [
        `A chunk of ${count(members)} EMEP members takes ${rounded(solving)} s to solve on the CPU. A [checkpoint](long-runs.md) adds ${rounded(1000 * added)} ms, to summarise it,
write and flush its ${rounded(bytes / 1e6)} MB in the temporary folder, and read it back.`,
        "The memory that the process can reach while it merges Robertson members into CSV and summaries, with whatever earlier sections left:",
        [
          "| Members | Memory |",
          "|---:|---:|",
          ...merges.map((one) => `| ${count(one.members)} | ${rounded(one.bytes / 1e6)} MB |`),
        ].join("\n"),
      ],
      targets: [
        below(
          "Checkpoints on EMEP, share of the solving time",
          (100 * added) / solving,
          MOST_PERCENT,
          "%",
        ),
        below(
          `The merge's memory, ${count(most.members)} members over ${count(least.members)}`,
          most.bytes / least.bytes,
          MOST_GROWTH,
        ),
      ],
    };
  },
};
