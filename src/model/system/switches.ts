import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { isPoint, rangeOf, type Range } from "../expressions/interval.js";
import { isComparison, isStepwise, type Operation } from "../expressions/operations.js";
import { programFor, type Program } from "../expressions/program.js";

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

/**
 * Ranges cannot always show that a switch stays as it is (in `sin(t) - sin(t) > 0`, never). After
 * this many bisections at one resolution, the search trusts equal values at the ends of intervals
 * that are ten times as long.
 */
const BISECTIONS_PER_RESOLUTION = 2000;
const FIRST_COARSE_RESOLUTION = 1e-12;

/** Sets `ranges` to the range of each instruction while time runs through `times`. */
function fillRanges(program: Program, p: ArrayLike<number>, times: Range, ranges: Range[]): void {
  program.forEach(({ op, args, value }, i) => {
    if (op === "time") ranges[i] = times;
    else if (op === "parameter") ranges[i] = [p[value], p[value]];
    else if (op === "literal") ranges[i] = [value, value];
    else {
      const argumentRanges = args.map((arg) => ranges[arg]);
      ranges[i] = rangeOf(op as Operation, argumentRanges);
    }
  });
}

/**
 * Most switches compare `t` itself with a value, or lie at the breakpoint `to`. Cutting on both
 * sides of these spares them the bisection. The cuts come farthest first.
 */
function likelyCuts(
  switches: Program,
  atStart: readonly Range[],
  from: number,
  to: number,
): number[] {
  const comparedWithTime = switches.flatMap(({ op, args }) =>
    isComparison(op) && args.some((arg) => switches[arg].op === "time") ? args : [],
  );
  const times = [to, ...comparedWithTime.map((arg) => atStart[arg][0])];
  const cuts = times.flatMap((time) => [(1 - Number.EPSILON) * time, (1 + Number.EPSILON) * time]);
  const isInside = (cut: number): boolean => (cut - from) * (to - cut) > 0;
  return cuts.filter(isInside).sort((a, b) => (b - a) * Math.sign(to - from));
}

/**
 * The first time on the way from `from` to `to` at which a switch differs from its value at `from`,
 * or `to` if there is none. It bisects with interval arithmetic, so a pulse is found however short
 * it is.
 */
export function nextSwitch(
  switches: Program,
  p: ArrayLike<number>,
  from: number,
  to: number,
): number {
  const ranges = new Array<Range>(switches.length);
  const valuesOver = (a: number, b: number): Range[] => {
    fillRanges(switches, p, a < b ? [a, b] : [b, a], ranges);
    return ranges.filter((_, i) => switches[i].targets.length > 0);
  };
  const atStart = valuesOver(from, from);
  // Adding 0 turns −0 into 0, and Object.is takes NaN for equal to itself.
  const unchanged = (a: number, b: number): boolean =>
    valuesOver(a, b).every(
      (range, i) => isPoint(range) && Object.is(range[0] + 0, atStart[i][0] + 0),
    );

  // The ends of the intervals that are still to be searched, the nearest last.
  const ends = [to, ...likelyCuts(switches, ranges, from, to)];
  let resolution = 0;
  let bisections = 0;
  let reached = from;
  while (ends.length > 0) {
    const end = ends[ends.length - 1];
    const middle = reached + (end - reached) / 2;
    const indivisible = middle === reached || middle === end;
    const trustEnds = indivisible || Math.abs(end - reached) <= resolution;
    if (unchanged(trustEnds ? end : reached, end)) {
      reached = end;
      ends.pop();
    } else if (indivisible) {
      return end;
    } else {
      ends.push(middle);
      bisections++;
      if (bisections % BISECTIONS_PER_RESOLUTION === 0)
        resolution = Math.max(10 * resolution, FIRST_COARSE_RESOLUTION * Math.abs(to - from));
    }
  }
  return to;
}
