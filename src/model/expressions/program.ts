// Straight-line programs: the form in which back ends get expressions, and an evaluator for them.
import { packedRealsFrom } from "../packed.js";
import { isWide, schedule, tableSize, type Node } from "./graph.js";
import { OPERATIONS, type Operation } from "./operations.js";
import { LOOKUPS, type Lookup, type Table } from "./table.js";

/**
 * Where a value comes from when a program does not compute it. `value` is the number, or an index.
 */
export interface Input {
  readonly op: "literal" | "parameter" | "state" | "time" | "constant" | "timeValue";
  readonly value: number;
}

/**
 * One value of a straight-line program. Its arguments are the positions of earlier instructions.
 */
export interface Instruction {
  readonly op: Operation | Lookup | Input["op"];
  readonly args: readonly number[];
  readonly value: number;
  /** Whether it carries time at its full resolution. */
  readonly wide: boolean;
  /** The outputs that it is stored to. */
  readonly targets: readonly number[];
  /** What a lookup reads. */
  readonly table?: Table;
}

export type Program = readonly Instruction[];

/**
 * The program that stores each node of `outputs` to its target. `inputFor` gives the source of the
 * nodes that are computed elsewhere.
 */
export function compileProgram(
  outputs: readonly (readonly [Node, number])[],
  inputFor: (node: Node) => Input | undefined = () => undefined,
): Program {
  const targets = new Map<Node, number[]>(outputs.map(([node]) => [node, []]));
  for (const [node, target] of outputs) targets.get(node)?.push(target);
  const nodes = schedule([...targets.keys()], (node) => inputFor(node) !== undefined);
  const position = new Int32Array(tableSize(nodes));
  return nodes.map((node, i) => {
    position[node.id] = i;
    const input = inputFor(node);
    const { op, value } = input ?? node;
    const args = input ? [] : node.args.map((arg) => position[arg.id]);
    const wide = !input && isWide(node);
    const table = input ? undefined : node.table;
    return { op, value, args, wide, targets: targets.get(node) ?? [], table };
  });
}

/**
 * The program whose outputs are `nodes`, in their order, from parameters, states and time alone.
 */
export function programFor(nodes: readonly Node[]): Program {
  return compileProgram(nodes.map((node, i) => [node, i]));
}

/** The outputs that a program stores. */
export function targetsOf(program: Program): Uint32Array {
  return Uint32Array.from(program.flatMap(({ targets }) => targets));
}

/** Stores a program's outputs in `out`, from `offset` on. */
export type Evaluator = (
  t: number,
  y: ArrayLike<number>,
  p: ArrayLike<number>,
  out: Float64Array,
  offset?: number,
) => void;

/**
 * The operations that the evaluator does in line, since a call whose target varies puts each number
 * on the heap. It takes their names from this list, because the engine compares string literals by
 * their address, which is faster than comparing their text.
 */
const IN_LINE = [
  "mul",
  "div",
  "add",
  "sub",
  "exp",
  "select",
  "less",
  "lessEqual",
  "neg",
  "floor",
  "abs",
  "pow",
] as const;

/** A position in a program, and the index of the input or output that it passes to or from. */
export interface Transfer {
  readonly at: number;
  readonly index: number;
}

export function readsOf(program: Program, input: Input["op"]): Transfer[] {
  return program.flatMap(({ op, value }, at) => (op === input ? [{ at, index: value | 0 }] : []));
}

export function storesOf(program: Program): Transfer[] {
  return program.flatMap(({ targets }, at) => targets.map((index) => ({ at, index })));
}

/** What an instruction that has arguments does to them. */
function functionOf({ op, table, value }: Instruction): Computation["run"] {
  if (!table) return OPERATIONS[op as Operation];
  const lookUp = LOOKUPS[op as Lookup];
  return (a) => lookUp(table, value, a);
}

/**
 * Runs, in f64, a program that reads only parameters, states and time. For work done once a member
 * or piece.
 */
export function evaluatorOf(program: Program): Evaluator {
  const values = packedRealsFrom(program.map((instruction) => instruction.value));
  const timeReads = readsOf(program, "time");
  const stateReads = readsOf(program, "state");
  const parameterReads = readsOf(program, "parameter");
  const stores = storesOf(program);
  const computations = program.flatMap((instruction, at): Computation[] => {
    const { op, args } = instruction;
    if (args.length === 0) return [];
    const [a, b = a, c = a] = args;
    const run = functionOf(instruction);
    return [{ op: IN_LINE.find((name) => name === op) ?? "other", run, at, a, b, c }];
  });
  return (t, y, p, out, offset = 0) => {
    for (let i = 0; i < timeReads.length; i++) values[timeReads[i].at] = t;
    copyIn(values, stateReads, y);
    copyIn(values, parameterReads, p);
    compute(values, computations);
    copyOut(values, stores, out, offset);
  };
}

function copyIn(values: number[], reads: readonly Transfer[], from: ArrayLike<number>): void {
  for (let i = 0; i < reads.length; i++) values[reads[i].at] = from[reads[i].index];
}

function copyOut(
  values: readonly number[],
  stores: readonly Transfer[],
  out: Float64Array,
  offset: number,
): void {
  for (let i = 0; i < stores.length; i++) out[offset + stores[i].index] = values[stores[i].at];
}

interface Computation {
  readonly op: (typeof IN_LINE)[number] | "other";
  readonly run: (a: number, b: number, c: number) => number;
  /** The positions of its result and of its arguments. */
  readonly at: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

function compute(values: number[], computations: readonly Computation[]): void {
  for (let i = 0; i < computations.length; i++) {
    const next = computations[i];
    const { op, at } = next;
    const a = values[next.a];
    const b = values[next.b];
    if (op === "mul") values[at] = a * b;
    else if (op === "div") values[at] = a / b;
    else if (op === "add") values[at] = a + b;
    else if (op === "sub") values[at] = a - b;
    else if (op === "exp") values[at] = Math.exp(a);
    else if (op === "select") values[at] = a !== 0 ? b : values[next.c];
    else if (op === "less") values[at] = a < b ? 1 : 0;
    else if (op === "lessEqual") values[at] = a <= b ? 1 : 0;
    else if (op === "neg") values[at] = -a;
    else if (op === "floor") values[at] = Math.floor(a);
    else if (op === "abs") values[at] = Math.abs(a);
    else if (op === "pow") values[at] = Math.pow(a, b);
    else values[at] = next.run(a, b, values[next.c]);
  }
}
