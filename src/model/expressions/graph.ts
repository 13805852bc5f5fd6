// The graph that holds all of a model's expressions, and the order in which to evaluate it.
import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { OPERATIONS, isStepwise, type Operation } from "./operations.js";
import { LOOKUPS, type Lookup, type Table } from "./table.js";

/** What a node depends on, which decides how often and where it is evaluated. */
export const Level = {
  Literal: 0,
  /** Parameters only: once a member, in f64. */
  Member: 1,
  /** Time, but only through conditions and `floor`: once a smooth piece, in f64. */
  Piece: 2,
  /**
   * Plain arithmetic on `t`, and the sine or cosine of that: once a stage, in extra precision on
   * the GPU.
   */
  Clock: 3,
  /** Any other function of time: once a stage. */
  Time: 4,
  /** The states: every sweep. */
  State: 5,
} as const;
export type Level = (typeof Level)[keyof typeof Level];

export interface Node {
  /** Position in the graph. Arguments always come earlier. */
  readonly id: number;
  readonly op: Operation | Lookup | "literal" | "parameter" | "state" | "time";
  readonly args: readonly Node[];
  /** The number of a literal, the index of a parameter or state, or the term that is looked up. */
  readonly value: number;
  readonly level: Level;
  /** What a lookup reads. */
  readonly table?: Table;
}

/** A part of an expression, and that expression's place in the model. */
export interface Quotation {
  readonly text: string;
  readonly place: string;
}

const CLOCK_ARITHMETIC = new Set<string>(["time", "add", "sub", "mul", "div", "neg"]);

/** Integer powers up to this one become products, which hold for negative bases and cost less. */
const LARGEST_EXPANDED_POWER = 64;

/** Whether a node carries time at its full resolution. */
export function isWide(node: Pick<Node, "op" | "level">): boolean {
  return node.level === Level.Clock && CLOCK_ARITHMETIC.has(node.op);
}

function levelOf(op: Operation | Lookup, args: readonly Node[]): Level {
  let highest: Level = Level.Literal;
  for (const { level } of args) if (level > highest) highest = level;
  if (highest !== Level.Clock && highest !== Level.Time) return highest;
  if (isStepwise(op)) return Level.Piece;
  const onClock = args.every((arg) => arg.level < Level.Clock || isWide(arg));
  const suitsClock = CLOCK_ARITHMETIC.has(op) || op === "sin" || op === "cos";
  return onClock && suitsClock ? Level.Clock : Level.Time;
}

/** 2³² over the golden ratio, which scatters neighbouring numbers. */
const HASH_MULTIPLIER = 0x9e3779b1;

/** Below 2²⁹, where engines keep integers unboxed. */
function hashOf(args: readonly Node[]): number {
  let hash = 0;
  for (const { id } of args) hash = Math.imul(hash ^ (hash >>> 15) ^ id, HASH_MULTIPLIER) + 1;
  return hash >>> 3;
}

export function isLiteral(node: Node, value: number): boolean {
  return node.op === "literal" && node.value === value;
}

function isApplication(node: Node, op: Operation, args: readonly Node[]): boolean {
  return (
    node.op === op &&
    node.args[0] === args[0] &&
    node.args[1] === args[1] &&
    node.args[2] === args[2]
  );
}

/** Whether a node comes from `Graph.held`. */
export function isHeld({ op, args }: Node): boolean {
  return op === "add" && isLiteral(args[1], 0);
}

/** All expressions of one model. Equal subexpressions are one node, and literal ones are folded. */
export class Graph {
  private readonly leaves = {
    literal: new Map<number, Node>(),
    parameter: new Map<number, Node>(),
    state: new Map<number, Node>(),
    time: new Map<number, Node>(),
  };
  /**
   * By the hash of the arguments, or the next free key after it. Building a string for a key would
   * cost more than all the rest.
   */
  private readonly operations = new Map<number, Node>();
  private readonly lookups = new Map<string, Node>();
  private count = 0;
  /** How the user wrote some of the nodes, for messages. */
  readonly quotations = new Map<Node, Quotation>();

  get size(): number {
    return this.count;
  }

  literal(value: number): Node {
    return this.#leaf("literal", value, Level.Literal);
  }

  parameter(index: number): Node {
    return this.#leaf("parameter", index, Level.Member);
  }

  /** A value past the model's parameters, which the controller sets anew for each piece. */
  pieceParameter(index: number): Node {
    return this.#leaf("parameter", index, Level.Piece);
  }

  state(index: number): Node {
    return this.#leaf("state", index, Level.State);
  }

  time(): Node {
    return this.#leaf("time", 0, Level.Clock);
  }

  apply(op: Operation, ...args: Node[]): Node {
    if (args.every((arg) => arg.op === "literal")) {
      return this.literal(OPERATIONS[op](args[0].value, args[1]?.value, args[2]?.value));
    }
    const simpler = this.#simplify(op, args[0], args[1], args[2]);
    if (simpler) return simpler;
    // One order for both a + b and b + a makes them one node.
    if ((op === "add" || op === "mul") && args[0].id > args[1].id) args.reverse();
    return this.#intern(op, args);
  }

  lookUp(op: Lookup, table: Table, argument: Node, term = 0): Node {
    if (argument.op === "literal") return this.literal(LOOKUPS[op](table, term, argument.value));
    const key = `${op} ${table.name} ${argument.id} ${term}`;
    const node = this.lookups.get(key) ?? {
      ...this.#create(op, [argument], term, levelOf(op, [argument])),
      table,
    };
    this.lookups.set(key, node);
    return node;
  }

  /** A node's own operation, on other arguments. */
  reapply(node: Node, args: Node[]): Node {
    if (isHeld(node)) return this.held(args[0]);
    if (node.table) return this.lookUp(node.op as Lookup, node.table, args[0], node.value);
    return this.apply(node.op as Operation, ...args);
  }

  /**
   * The same value, as a node that has no derivative. It is a sum with zero, which `apply` never
   * leaves standing. So it is distinct from any other use of the same expression, and no back end
   * needs an operation for it.
   */
  held(node: Node): Node {
    return node.level === Level.State ? this.#intern("add", [node, this.literal(0)]) : node;
  }

  /** A simpler node with the same value, if there is one. */
  #simplify(op: Operation, a: Node, b: Node, c: Node): Node | undefined {
    switch (op) {
      case "add":
        if (isLiteral(a, 0)) return b;
        if (isLiteral(b, 0)) return a;
        if (b.op === "neg") return this.apply("sub", a, b.args[0]);
        return a.op === "neg" ? this.apply("sub", b, a.args[0]) : undefined;
      case "sub":
        if (isLiteral(b, 0)) return a;
        if (isLiteral(a, 0)) return this.apply("neg", b);
        return b.op === "neg" ? this.apply("add", a, b.args[0]) : undefined;
      case "mul":
        if (isLiteral(a, 1)) return b;
        if (isLiteral(b, 1)) return a;
        if (isLiteral(a, -1)) return this.apply("neg", b);
        if (isLiteral(b, -1)) return this.apply("neg", a);
        return this.#withSignOutside(a, b);
      case "div":
        return isLiteral(b, 1) ? a : undefined;
      case "neg":
        return a.op === "neg" ? a.args[0] : undefined;
      case "abs":
        return a.op === "neg" || a.op === "abs" ? this.apply("abs", a.args[0]) : undefined;
      case "pow":
        return b.op === "literal" && a.level > Level.Piece
          ? this.#literalPower(a, b.value)
          : undefined;
      // Ranges cannot tell that both sides are one value, so the search for switches would bisect
      // in vain.
      case "less":
        return a === b ? this.literal(0) : undefined;
      case "min":
      case "max":
        return a === b ? a : undefined;
      case "select":
        if (a.op === "literal") return a.value !== 0 ? b : c;
        return b === c ? b : undefined;
      default:
        return undefined;
    }
  }

  /** Moves a sign out of a product, where the next sum absorbs it. */
  #withSignOutside(a: Node, b: Node): Node | undefined {
    if (a.op === "neg" && a.level === Level.State)
      return this.apply("neg", this.apply("mul", a.args[0], b));
    return b.op === "neg" && b.level === Level.State ? this.#withSignOutside(b, a) : undefined;
  }

  #literalPower(base: Node, exponent: number): Node | undefined {
    if (exponent === 0.5) return this.apply("sqrt", base);
    if (!Number.isInteger(exponent) || Math.abs(exponent) > LARGEST_EXPANDED_POWER)
      return undefined;
    // Square and multiply, from the exponent's highest bit.
    let product = this.literal(1);
    for (const bit of Math.abs(exponent).toString(2)) {
      product = this.apply("mul", product, product);
      if (bit === "1") product = this.apply("mul", product, base);
    }
    return exponent < 0 ? this.apply("div", this.literal(1), product) : product;
  }

  #leaf(op: keyof Graph["leaves"], value: number, level: Level): Node {
    const known = this.leaves[op].get(value);
    if (known) return known;
    const node = this.#create(op, [], value, level);
    this.leaves[op].set(value, node);
    return node;
  }

  /** The one node of this operation on these arguments. */
  #intern(op: Operation, args: Node[]): Node {
    let key = hashOf(args);
    for (let known = this.operations.get(key); known; known = this.operations.get(++key)) {
      if (isApplication(known, op, args)) return known;
    }
    const node = this.#create(op, args, 0, levelOf(op, args));
    this.operations.set(key, node);
    return node;
  }

  #create(op: Node["op"], args: Node[], value: number, level: Level): Node {
    if (this.count >= LIMITS.operations) {
      throw new InputError(
        "model",
        `the equations and their Jacobian need more than ${LIMITS.operations} operations, ` +
          "which is the limit. If many equations share a sum of many states, " +
          'make it a definition and list that in "fixedInJacobian".',
      );
    }
    return { id: this.count++, op, args, value, level };
  }
}

/** The length of a table, indexed by `id`, for all the nodes that `roots` need. */
export function tableSize(roots: readonly Node[]): number {
  return roots.reduce((size, { id }) => Math.max(size, id + 1), 0);
}

/**
 * The nodes that `roots` need, each after its arguments and as late as possible, so that few values
 * are live at once. It does not look behind a node for which `isLeaf` holds.
 */
export function schedule(
  roots: readonly Node[],
  isLeaf: (node: Node) => boolean = () => false,
): Node[] {
  const order: Node[] = [];
  const done = new Uint8Array(tableSize(roots));
  // An explicit stack, since a sum of many thousand terms is that deep.
  const stack = [...roots].reverse();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const waiting = done[node.id] || isLeaf(node) ? undefined : deepestOpenArgument(node, done);
    if (waiting) {
      stack.push(waiting);
    } else {
      stack.pop();
      if (!done[node.id]) order.push(node);
      done[node.id] = 1;
    }
  }
  return order;
}

/**
 * Continuing a chain of sums before starting its next term keeps one term live and not all of them.
 */
function deepestOpenArgument(node: Node, done: Uint8Array): Node | undefined {
  let first: Node | undefined;
  for (const arg of node.args) {
    if (done[arg.id]) continue;
    if (arg.op === "add" || arg.op === "sub") return arg;
    first ??= arg;
  }
  return first;
}
