import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { paragraph, table } from "../../scripts/pages/markdown.js";
import { rounded } from "../../src/bench/wording.js";
import { Store } from "../../src/checkpoint/store.js";
import { writeStoredResults } from "../../src/cli/merge.js";
import { version } from "../../src/cli/version.js";
import type { Output } from "../../src/io/output.js";
import { defineModel } from "../../src/node/index.js";
import { node } from "../../src/node/platform.js";
import { problems } from "../../src/problems/index.js";
import { solveChunks } from "../../src/uq/chunks.js";
import { type Plan, planStudy } from "../../src/uq/plan.js";
import type { Chunk } from "../../src/uq/types.js";
import { formatCount } from "../../src/uq/wording.js";
import { liveBytes } from "../harness/heap.js";
import { percent } from "../harness/wording.js";
import type { Section } from "../harness/section.js";

/** One chunk: the size of its file, and the seconds to solve it and to checkpoint it. */
interface Cost {
  readonly members: number;
  readonly bytes: number;
  readonly solving: number;
  readonly added: number;
}

/** The most memory that was live during a merge. */
interface Merge {
  readonly members: number;
  readonly bytes: number;
}

const SIZES = {
  full: { mergedChunk: 8192, timedChunk: 2048 },
  quick: { mergedChunk: 256, timedChunk: 16 },
};
const CHUNKS_MERGED = [8, 32, 128];
/** Few, because each sample of memory takes a full garbage collection. */
const SAMPLES = 4;

async function firstChunk(plan: Plan): Promise<Chunk> {
  for await (const chunk of solveChunks(plan, node, {})) return chunk;
  throw new Error("The study has no chunk.");
}

const storeFor = (folder: string, plan: Plan): Store =>
  Store.create(folder, folder, { plan, others: new Map() }, version);

/** The added work is timed alone, since the difference of two whole runs would be mostly noise. */
async function costOfChunk(folder: string, members: number): Promise<Cost> {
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

/** Copies of one chunk stand in for the rest, which take far longer to solve than to merge. */
async function merge(folder: string, plan: Plan, chunk: Chunk): Promise<Merge> {
  const store = storeFor(folder, plan);
  for (let index = 0; index < plan.chunks; index++)
    store.write({ ...chunk, first: index * chunk.count }, version);
  const members = plan.design.size;
  let bytes = 0;
  let rows = 0;
  let samples = 0;
  const output: Output = {
    file: undefined,
    async write(pieces) {
      for await (const piece of pieces) {
        rows += String(piece).split("\n").length - 1;
        const isDue = samples < SAMPLES && rows >= ((samples + 1) * members) / SAMPLES;
        if (!isDue) continue;
        bytes = Math.max(bytes, liveBytes());
        samples++;
      }
    },
  };
  const destination = { output, format: "csv", record: undefined } as const;
  await writeStoredResults(store, { rows: destination, summary: destination });
  if (samples < SAMPLES) throw new Error("The merge lost rows.");
  return { members, bytes };
}

export const checkpoints: Section<{ cost: Cost; merges: readonly Merge[] }> = {
  name: "checkpoints",
  title: "Checkpoints",
  seconds: 30,

  async measure({ quick }) {
    const folder = mkdtempSync(join(tmpdir(), "blendode-bench-"));
    try {
      const { mergedChunk: chunkSize, timedChunk } = SIZES[quick ? "quick" : "full"];
      const model = defineModel(problems.robertson.spec);
      const plans = CHUNKS_MERGED.map((chunks) =>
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
      return { cost: await costOfChunk(join(folder, "emep"), timedChunk), merges };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },

  present({ cost: { members, bytes, solving, added }, merges }) {
    const share = percent(added / solving, 2);
    const least = merges[0];
    const most = merges[merges.length - 1];
    const rows = merges.map((one) => [formatCount(one.members), rounded(one.bytes / 1e6)]);
    return {
      blocks: [
        paragraph(`A [checkpoint](long-runs.md) lets a long run resume. A chunk of
          ${formatCount(members)} EMEP members takes ${rounded(solving)} s to solve on the CPU, and
          its checkpoint adds ${rounded(1000 * added)} ms, or ${share}. That is the time to
          summarise the chunk, write and flush its ${rounded(bytes / 1e6)} MB in the temporary
          folder, and read it back.`),
        paragraph(`Merging the chunks into CSV and summaries takes
          ${rounded(most.bytes / least.bytes)} times the memory for ${most.members / least.members}
          times the members. The table has the live memory of the whole process while it merges
          Robertson members, including whatever earlier sections left.`),
        table(["Members", "Memory, MB"], rows),
      ],
      highlights: [["EMEP, time that checkpoints add", share]],
    };
  },
};
