// Where the time of some work goes, from the engine's own sampler.
import { Session } from "node:inspector/promises";
import type { Profiler, Runtime } from "node:inspector";
import { table } from "../../scripts/pages/markdown.js";

/** Each part's share of the time, largest first. */
export type Profile = readonly (readonly [string, number])[];

/** The part that a frame belongs to, given that of its caller. A part named "" is left out. */
export type Classifier = (frame: Runtime.CallFrame, caller: string) => string;

const SAMPLE_MICROSECONDS = 200;

export async function profileOf(
  work: () => Promise<unknown>,
  classify: Classifier,
): Promise<Profile> {
  const samples = samplesByPart(await sampleCallTree(work), classify);
  const total = [...samples.values()].reduce((sum, count) => sum + count, 0);
  const shares = [...samples].map(([part, count]) => [part, count / total] as const);
  return shares.sort(([, a], [, b]) => b - a);
}

/** The nodes of the call tree, root first, each with the samples that fell in it. */
async function sampleCallTree(work: () => Promise<unknown>): Promise<Profiler.ProfileNode[]> {
  const session = new Session();
  session.connect();
  try {
    await session.post("Profiler.enable");
    await session.post("Profiler.setSamplingInterval", { interval: SAMPLE_MICROSECONDS });
    await session.post("Profiler.start");
    await work();
    const { profile } = await session.post("Profiler.stop");
    return profile.nodes;
  } finally {
    session.disconnect();
  }
}

function samplesByPart(nodes: Profiler.ProfileNode[], classify: Classifier): Map<string, number> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samples = new Map<string, number>();
  const visit = (node: Profiler.ProfileNode, caller: string): void => {
    const { callFrame, hitCount = 0, children = [] } = node;
    const part = classify(callFrame, caller);
    if (part !== "") samples.set(part, (samples.get(part) ?? 0) + hitCount);
    for (const child of children) visit(byId.get(child) as Profiler.ProfileNode, part);
  };
  visit(nodes[0], "");
  return samples;
}

export function profileTable(profile: Profile): string {
  return table(
    ["Part", "Share of the time"],
    profile.map(([part, share]) => [part, `${(100 * share).toFixed(0)}%`]),
    1,
  );
}
