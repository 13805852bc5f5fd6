import { Level, type Node } from "../expressions/graph.js";
import { compileProgram, type Input, type Program } from "../expressions/program.js";

/**
 * The values that stay the same through a smooth piece. They are computed in f64, whatever the back
 * end.
 */
export interface Constants {
  readonly count: number;
  /** From the parameters. */
  readonly ofMember: Program;
  /** From the parameters and a time inside the piece. */
  readonly ofPiece: Program;
}

/**
 * A model's equations, cut by what each part depends on, so that each is evaluated no more often
 * than it changes.
 */
export interface SplitEquations {
  readonly constants: Constants;
  readonly timeValues: number;
  /** Time and constants → time values. */
  readonly clock: Program;
  /** Constants and the clock's time values → the other time values. */
  readonly time: Program;
  /** States, constants and time values → the derivatives. */
  readonly rhs: Program;
  /** The same inputs → the values of `linearisation`. */
  readonly linearise: Program;
}

/**
 * Literals outside this range become constants, so that a back end meets every number that it
 * cannot hold in one place.
 */
const LEAST_LITERAL = 1e-30;
const GREATEST_LITERAL = 1e30;

function isPlainLiteral({ op, value }: Node): boolean {
  if (op !== "literal") return false;
  const size = Math.abs(value);
  return size === 0 || (size >= LEAST_LITERAL && size <= GREATEST_LITERAL);
}

/** A node's index in a table, to which it is added if it is new. */
function indexIn(table: Map<Node, number>, node: Node): number {
  if (!table.has(node)) table.set(node, table.size);
  return table.get(node) as number;
}

/** `linearisation` is what is evaluated once an attempt: the Jacobian's entries, and any more. */
export function splitEquations(
  rhs: readonly Node[],
  linearisation: readonly Node[],
): SplitEquations {
  const constants = new Map<Node, number>();
  const timeValues = new Map<Node, number>();
  // A program of one level reads the nodes of lower levels from these two tables.
  const inputBelow =
    (level: Level) =>
    (node: Node): Input | undefined => {
      if (node.level >= level || isPlainLiteral(node)) return undefined;
      return node.level <= Level.Piece
        ? { op: "constant", value: indexIn(constants, node) }
        : { op: "timeValue", value: indexIn(timeValues, node) };
    };
  const fromStates = (nodes: readonly Node[]): Program =>
    compileProgram(
      nodes.map((node, i) => [node, i]),
      inputBelow(Level.State),
    );
  const fromTime = (level: Level): Program =>
    compileProgram(
      [...timeValues].filter(([node]) => node.level === level),
      inputBelow(level),
    );

  // Each program adds to the tables that the programs after it fill.
  const programs = {
    rhs: fromStates(rhs),
    linearise: fromStates(linearisation),
    time: fromTime(Level.Time),
    clock: fromTime(Level.Clock),
  };
  const ofMember = compileProgram([...constants].filter(([node]) => node.level < Level.Piece));
  const ofPiece = compileProgram([...constants].filter(([node]) => node.level === Level.Piece));
  return {
    ...programs,
    timeValues: timeValues.size,
    constants: { count: constants.size, ofMember, ofPiece },
  };
}
