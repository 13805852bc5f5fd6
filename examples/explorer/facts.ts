import { say } from "./dom.js";
import { pace, whole } from "./format.js";
import type { Sweep } from "./sweep.js";

/** What the solver has said about a sweep so far. */
export function showFacts(sweep: Sweep): void {
  const results = sweep.parts.map(({ result }) => result);
  const [{ adapter }] = results;
  const size = sweep.sum(({ result }) => result.size);
  const counts = (["f32", "df64", "f64"] as const).map((name) => ({
    name,
    count: sweep.sum(({ result }) => result.precisions[name]),
  }));
  say(
    "backend-used",
    !adapter ? "CPU, WebAssembly" : adapter.software ? "GPU, in software" : `GPU, ${adapter.name}`,
  );
  say(
    "precisions",
    counts
      .filter(({ count }) => count > 0)
      .map(({ name, count }) => `${whole(count)} in ${name}`)
      .join(", "),
  );
  say(
    "throughput",
    pace(
      size,
      sweep.sum(({ result }) => result.seconds.solve + result.seconds.audit),
    ),
  );
  say("failed", whole(sweep.sum(({ result }) => result.failed.length)));
  say("shade", sweep.sample.shadedBy ?? "members");

  const failing = results.find(({ ok }) => !ok);
  const steps = whole(sweep.sum(({ result }) => result.work.steps) / size);
  const audit = results.every(({ audit }) => audit?.passed)
    ? " A sample was checked in f64 on the CPU."
    : "";
  const summary = `${whole(size)} member${size === 1 ? "" : "s"} solved, in ${steps} steps on average.${audit}`;
  say(
    "status",
    failing
      ? `Failed members are not drawn. ${failing.member(failing.failed[0]).message}`
      : summary,
  );
}
