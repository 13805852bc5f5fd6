import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { firstChange, type Patience } from "../expressions/first-change.js";
import { RangeEvaluator } from "../expressions/interval.js";
import { isComparison, isStepwise } from "../expressions/operations.js";
import { programFor, type Program } from "../expressions/program.js";
import { startOf } from "../expressions/table.js";

/**
 * The program of a model's switches: the values that depend on time and parameters alone, and whose
 * change makes the equations jump or kink.
 */
export function switchesOf(graph: Graph, rhs: readonly Node[]): Program {
  const dependsOnTime = (node: Node): boolean =>
    node.level === Level.Clock || node.level === Level.Time;
  const switches = schedule(rhs).flatMap((node) => {
    const { op, args } = node;
    if (isStepwise(op)) return node.level === Level.Piece && args.some(dependsOnTime) ? [node] : [];
    if (!dependsOnTime(node)) return [];
    if (op === "abs") return [graph.apply("less", args[0], graph.literal(0))];
    return op === "min" || op === "max" ? [graph.apply("less", args[0], args[1])] : [];
  });
  return programFor(switches);
}

/** A search is remembered for many members, so it can afford to be thorough. */
const PATIENCE: Patience = { bisections: 2000, firstResolution: 1e-12, coarsening: 10 };

/**
 * Most switches compare `t` itself with a value, or lie at a table's point or at the breakpoint
 * `to`. Cutting on both sides of these spares them the bisection. The cuts come farthest first.
 */
function likelyCuts(switches: Program, atStart: number[], from: number, to: number): number[] {
  const comparedWithTime = switches.flatMap(({ op, args }) =>
    isComparison(op) && args.some((arg) => switches[arg].op === "time") ? args : [],
  );
  const points = switches.flatMap(({ op, args, table }, at) =>
    op === "segment" && table && switches[args[0]].op === "time"
      ? startOf(table, atStart[at] + Number(to > from))
      : [],
  );
  const times = [to, ...comparedWithTime.map((arg) => atStart[arg]), ...points];
  const cuts = times.flatMap((time) => [(1 - Number.EPSILON) * time, (1 + Number.EPSILON) * time]);
  const isInside = (cut: number): boolean => (cut - from) * (to - cut) > 0;
  return cuts.filter(isInside).sort((a, b) => (b - a) * Math.sign(to - from));
}

/**
 * The first time on the way from `from` to `to` at which a switch differs from its value at `from`,
 * or `to` if there is none. A pulse is found however short it is.
 */
export function nextSwitch(
  switches: Program,
  p: ArrayLike<number>,
  from: number,
  to: number,
  evaluator = new RangeEvaluator(switches),
): number {
  const atStart = evaluator.evaluate(from, from, p).low.slice();
  const cuts = likelyCuts(switches, evaluator.values.low, from, to);
  const unchanged = (a: number, b: number): boolean => {
    const ranges = evaluator.evaluate(a, b, p);
    // Adding 0 turns −0 into 0, and Object.is takes NaN for equal to itself.
    return atStart.every(
      (value, i) => ranges.isPoint(i) && Object.is(ranges.low[i] + 0, value + 0),
    );
  };
  return firstChange(unchanged, from, to, PATIENCE, cuts) ?? to;
}
