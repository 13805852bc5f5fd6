// Where the time of some work goes, from the engine's own sampler.
import { Session } from "node:inspector/promises";
import type { Runtime } from "node:inspector";
import { table } from "../scripts/paper/section.js";

/** Each part's share of the time, largest first. */
export type Profile = readonly (readonly [string, number])[];

/** The part that a frame belongs to, given that of its caller. Time in a part named "" is left out. */
export type Classifier = (frame: Runtime.CallFrame, caller: string) => string;

const SAMPLE_MICROSECONDS = 200;

export async function profileOf(
  work: () => Promise<unknown>,
  classify: Classifier,
): Promise<Profile> {
  const session = new Session();
  session.connect();
  try {
    await session.post("Profiler.enable");
    await session.post("Profiler.setSamplingInterval", { interval: SAMPLE_MICROSECONDS });
    await session.post("Profiler.start");
    await work();
    const { nodes } = (await session.post("Profiler.stop")).profile;
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const hits = new Map<string, number>();
    const visit = (
      { callFrame, hitCount = 0, children = [] }: (typeof nodes)[number],
      caller: string,
    ): void => {
      const part = classify(callFrame, caller);
      if (part !== "") hits.set(part, (hits.get(part) ?? 0) + hitCount);
      for (const child of children) visit(byId.get(child) as (typeof nodes)[number], part);
    };
    visit(nodes[0], "");
    const total = [...hits.values()].reduce((sum, count) => sum + count, 0);
    return [...hits]
      .map(([part, count]) => [part, count / total] as const)
      .sort((a, b) => b[1] - a[1]);
  } finally {
    session.disconnect();
  }
}

export function profileTable(profile: Profile): string {
  return table(
    ["Part", "Share of the time"],
    profile.map(([part, share]) => [part, `${(100 * share).toFixed(0)}%`]),
    1,
  );
}
