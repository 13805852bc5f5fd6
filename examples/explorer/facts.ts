import type { Adapter } from "blendode";
import { say } from "./dom.js";
import { pace, whole } from "./format.js";
import type { Sweep } from "./sweep.js";

const PRECISIONS = ["f32", "df64", "f64"] as const;

function describeBackEnd(adapter: Adapter | undefined): string {
  if (!adapter) return "CPU, WebAssembly";
  return adapter.software ? "GPU, in software" : `GPU, ${adapter.name}`;
}

function describePrecisions(sweep: Sweep): string {
  const used = PRECISIONS.flatMap((name) => {
    const count = sweep.sum(({ result }) => result.precisions[name]);
    return count > 0 ? [`${whole(count)} in ${name}`] : [];
  });
  return used.join(", ");
}

function describeStatus(sweep: Sweep, size: number): string {
  const results = sweep.parts.map(({ result }) => result);
  const failing = results.find(({ ok }) => !ok);
  if (failing) return `Failed members are not drawn. ${failing.member(failing.failed[0]).message}`;

  const members = `${whole(size)} member${size === 1 ? "" : "s"}`;
  const steps = whole(sweep.sum(({ result }) => result.work.steps) / size);
  const wasAudited = results.every(({ audit }) => audit?.passed);
  const audit = wasAudited ? " A sample was checked at tighter tolerances." : "";
  return `${members} solved, in ${steps} steps on average.${audit}`;
}

/** What the solver has said about a sweep so far. */
export function showFacts(sweep: Sweep): void {
  const size = sweep.sum(({ result }) => result.size);
  const seconds = sweep.sum(({ result }) => result.seconds.solve + result.seconds.audit);
  const failed = sweep.sum(({ result }) => result.failed.length);
  say("backend-used", describeBackEnd(sweep.parts[0].result.adapter));
  say("precisions", describePrecisions(sweep));
  say("throughput", pace(size, seconds));
  say("failed", whole(failed));
  say("shade", sweep.sample.shadedBy ?? "members");
  say("status", describeStatus(sweep, size));
}
