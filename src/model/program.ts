import { isWide, schedule, tableSize, type Node } from "./graph.js";
import { OPERATIONS, type Operation } from "./operations.js";

/** Where a value comes from when a program does not compute it. `value` is the number, or an index. */
export interface Input {
  readonly op: "literal" | "parameter" | "state" | "time" | "constant" | "timeValue";
  readonly value: number;
}

/** One value of a straight-line program. Its arguments are the positions of earlier instructions. */
export interface Instruction {
  readonly op: Operation | Input["op"];
  readonly args: readonly number[];
  readonly value: number;
  /** Whether it carries time at its full resolution. */
  readonly wide: boolean;
  /** The outputs that it is stored to. */
  readonly targets: readonly number[];
}

export type Program = readonly Instruction[];

/**
 * The program that stores each node of `outputs` to its target. `inputFor` gives the source of the nodes that are
 * computed elsewhere.
 */
export function compileProgram(outputs: readonly (readonly [Node, number])[], inputFor: (node: Node) => Input | undefined = () => undefined): Program {
  const targets = new Map<Node, number[]>(outputs.map(([node]) => [node, []]));
  for (const [node, target] of outputs) targets.get(node)?.push(target);
  const nodes = schedule([...targets.keys()], (node) => inputFor(node) !== undefined);
  const position = new Int32Array(tableSize(nodes));
  return nodes.map((node, i) => {
    position[node.id] = i;
    const input = inputFor(node);
    const { op, value } = input ?? node;
    const args = input ? [] : node.args.map((arg) => position[arg.id]);
    return { op, value, args, wide: !input && isWide(node), targets: targets.get(node) ?? [] };
  });
}

/** The program whose outputs are `nodes`, in their order, from parameters, states and time alone. */
export function programFor(nodes: readonly Node[]): Program {
  return compileProgram(nodes.map((node, i) => [node, i]));
}

/** The outputs that a program stores. */
export function targetsOf(program: Program): Uint32Array {
  return Uint32Array.from(program.flatMap(({ targets }) => targets));
}

/** Stores a program's outputs in `out`, from `offset` on. */
export type Evaluator = (t: number, y: ArrayLike<number>, p: ArrayLike<number>, out: Float64Array, offset?: number) => void;

/** Runs, in f64, a program that reads only parameters, states and time. For work done once a member or piece. */
export function evaluatorOf(program: Program): Evaluator {
  const values = Float64Array.from(program, (instruction) => instruction.value);
  const placed = program.map((instruction, at) => ({ ...instruction, at }));
  const inputs = (op: Input["op"]): { at: number; value: number }[] => placed.filter((instruction) => instruction.op === op);
  const [parameters, states, times] = [inputs("parameter"), inputs("state"), inputs("time")];
  const steps = placed
    .filter(({ args }) => args.length > 0)
    .map(({ op, at, args: [a, b = a, c = a] }) => ({ op, run: OPERATIONS[op as Operation] as (a: number, b: number, c: number) => number, at, a, b, c }));
  const stores = placed.flatMap(({ at, targets }) => targets.map((target) => ({ at, target })));
  return (t, y, p, out, offset = 0) => {
    for (const { at, value } of parameters) values[at] = p[value];
    for (const { at, value } of states) values[at] = y[value];
    for (const { at } of times) values[at] = t;
    // A call whose target varies puts each number on the heap, so the commonest operations get a call of their own.
    for (const { op, run, at, a, b, c } of steps) {
      if (op === "mul") values[at] = OPERATIONS.mul(values[a], values[b]);
      else if (op === "div") values[at] = OPERATIONS.div(values[a], values[b]);
      else if (op === "add") values[at] = OPERATIONS.add(values[a], values[b]);
      else if (op === "sub") values[at] = OPERATIONS.sub(values[a], values[b]);
      else if (op === "select") values[at] = OPERATIONS.select(values[a], values[b], values[c]);
      else if (op === "less") values[at] = OPERATIONS.less(values[a], values[b]);
      else if (op === "exp") values[at] = OPERATIONS.exp(values[a]);
      else values[at] = run(values[a], values[b], values[c]);
    }
    for (const { at, target } of stores) out[offset + target] = values[at];
  };
}
