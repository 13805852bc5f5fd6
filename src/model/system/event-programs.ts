// A model's events as programs that can be sent to a worker.
import { InputError } from "../errors.js";
import { rateOf } from "../expressions/derivative.js";
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { isComparison, isStepwise } from "../expressions/operations.js";
import { compileProgram, programFor, type Program } from "../expressions/program.js";
import { rewrite } from "../expressions/rewrite.js";
import { dependents } from "../safeguards/branches.js";
import type { WaitingRoom } from "../safeguards/event-modes.js";
import type { GuardedEquations } from "../safeguards/guarded-equations.js";
import { gapOf } from "../safeguards/locks.js";
import type { Assignment, ParsedEvent, Series } from "./parse-events.js";

/** A state, or the mode of a parameter, by its index. */
export interface Target {
  readonly isState: boolean;
  readonly index: number;
}

export function targetOf({ op, value }: Node): Target {
  return { isState: op === "state", index: value };
}

export interface AssignedState {
  readonly state: number;
  /** Whether no value that it is given rests on its old one. */
  readonly isReplaced: boolean;
}

export interface EventProgram {
  /** As a firing gives it. */
  readonly name: string;
  readonly hasCondition: boolean;
  /** Its single times that are the same for all members, ascending. */
  readonly times: Float64Array;
  /** Parameters → the three values of each of its other series. */
  readonly series: Program;
  readonly atStart: boolean;
  readonly persists: boolean;
  readonly hasDelay: boolean;
  /** Time, states and parameters → its delay, and then what it keeps until it fires. */
  readonly onTrigger: Program;
  /** From the same. */
  readonly priority: Program | undefined;
  /** From the same, with what was kept after the states → the value of each target. */
  readonly values: Program;
  readonly targets: readonly Target[];
  readonly stops: boolean;
}

export interface EventPrograms {
  readonly each: readonly EventProgram[];
  /** The index among the parameters of the first of `EventModes`. */
  readonly firstMode: number;
  readonly waitingRoom: WaitingRoom | undefined;
  /** The index of each parameter that is assigned, and of its mode. */
  readonly modesOfParameters: readonly (readonly [number, number])[];
  /** Time and modes → 1 for each event whose condition holds. */
  readonly truths: Program;
  /** How fast each locked condition's gap changes, where a firing could turn that round. */
  readonly rates: Program;
  /** The states that a firing needs. The first of them may get new values. */
  readonly states: Uint32Array;
  readonly assigned: readonly AssignedState[];
  /** States and parameters → the largest value that each state is given. */
  readonly sizes: Program;
}

/** All that the events assign, with parameters as their modes. */
export function assignmentsOf({ events, eventModes }: GuardedEquations): Assignment[] {
  const written = events.flatMap(({ assignments }) => assignments);
  const current = eventModes.current(written.flatMap(({ target, value }) => [target, value]));
  return written.map((_, i) => ({ target: current[2 * i], value: current[2 * i + 1] }));
}

/** By their targets: the size of the largest value that each is given. */
function largestValues(graph: Graph, assignments: readonly Assignment[]): Map<Node, Node> {
  const largest = new Map<Node, Node>();
  for (const { target, value } of assignments) {
    const size = graph.apply("abs", value);
    largest.set(target, graph.apply("max", largest.get(target) ?? size, size));
  }
  return largest;
}

/** For their sizes: the equations as they are once events have switched their parameters on. */
export function withParametersSwitchedOn(graph: Graph, guarded: GuardedEquations): readonly Node[] {
  const ofParameters = assignmentsOf(guarded).filter(({ target }) => target.op !== "state");
  if (ofParameters.length === 0) return guarded.unlocked();
  const largest = largestValues(graph, ofParameters);
  return rewrite(graph, guarded.unlocked(), (node) => {
    const value = largest.get(node);
    return value ? graph.apply("select", node, node, value) : node;
  });
}

function truthsOf({ events, truths }: GuardedEquations): Program {
  const isLocated = ({ op }: Node): boolean => isStepwise(op) && op !== "equal";
  const isVague = (truth: Node): boolean =>
    schedule([truth], isLocated).some(({ level }) => level > Level.Piece);
  const vague = truths.findIndex(isVague);
  if (vague < 0) return programFor(truths);
  throw new InputError(
    `${events[vague].place}.when`,
    "must compare with <, <=, > or >=, since no step would land on an equality.",
  );
}

function ratesOf(graph: Graph, guarded: GuardedEquations, targets: ReadonlySet<Node>): Node[] {
  const zero = graph.literal(0);
  const triggering = new Set(schedule(guarded.triggers));
  const rates = guarded.conditions.map(({ kind, live, locked }) =>
    isComparison(kind) && triggering.has(locked)
      ? rateOf(graph, gapOf(graph, live), guarded.rhs)
      : zero,
  );
  const affected = dependents(rates, (node) => targets.has(node));
  return rates.map((rate) => (affected.has(rate) ? rate : zero));
}

function isFixedTime([at, every]: Series): boolean {
  return at.op === "literal" && every.op === "literal" && every.value === Infinity;
}

function programOf(event: ParsedEvent, graph: Graph, guarded: GuardedEquations): EventProgram {
  const { name, place, when, series, delay, priority, atStart, persists, stops } = event;
  const targets = guarded.eventModes.current(event.assignments.map(({ target }) => target));
  const compile = (nodes: readonly Node[]): Program =>
    programFor(nodes.map((node) => guarded.output(node)));
  return {
    name: name ?? place,
    hasCondition: when !== undefined,
    times: Float64Array.from(series.filter(isFixedTime), ([at]) => at.value).sort(),
    series: compile(series.filter((one) => !isFixedTime(one)).flat()),
    atStart,
    persists,
    hasDelay: delay !== undefined,
    onTrigger: compile([delay ?? graph.literal(0), ...event.kept]),
    priority: priority && compile([priority]),
    values: compile(event.values),
    targets: targets.map(targetOf),
    stops,
  };
}

export function eventProgramsOf(
  graph: Graph,
  guarded: GuardedEquations,
  states: number,
): EventPrograms {
  const { events, eventModes } = guarded;
  const each = events.map((event) => programOf(event, graph, guarded));
  const assignments = assignmentsOf(guarded);
  const sizes = [...largestValues(graph, assignments)].filter(([{ op }]) => op === "state");
  const assigned = sizes.map(([state, size]) => ({
    state: state.value,
    isReplaced: !schedule([size]).includes(state),
  }));
  const rates = programFor(
    ratesOf(graph, guarded, new Set(assignments.map(({ target }) => target))),
  );
  const programs = each.flatMap(({ values, onTrigger, priority = [] }) => [
    values,
    onTrigger,
    priority,
  ]);
  const reads = [rates, ...programs]
    .flat()
    .filter(({ op, value }) => op === "state" && value < states);
  return {
    each,
    firstMode: eventModes.first,
    waitingRoom: eventModes.waitingRoom,
    modesOfParameters: Array.from(eventModes.ofParameters, ([own, mode]) => [
      own.value,
      mode.value,
    ]),
    truths: truthsOf(guarded),
    rates,
    states: Uint32Array.from(
      new Set([...assigned.map(({ state }) => state), ...reads.map(({ value }) => value)]),
    ),
    assigned,
    sizes: compileProgram(sizes.map(([state, size]) => [size, state.value])),
  };
}
