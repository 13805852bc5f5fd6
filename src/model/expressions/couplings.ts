// Finds where the Jacobian has entries, at a small part of the cost of building them.
//
// It must agree with `jacobianOf`, which leaves out a derivative that folds to the literal 0, as in
// `x - x` or `0*x`. Only literals fold, so it is enough to know which derivatives are literals, and
// to work out the few of those that might be zero.
import { BitMatrix, bitOf, blockOf, forEachColumn } from "./bit-matrix.js";
import { differentiableNodes, isBranch, literalPartial } from "./derivative.js";
import { tableSize, type Node } from "./graph.js";

/** The position that stands for every node without a derivative, and for a missing argument. */
const CONSTANT = 0;
const NO_STATE = -1;

/** How one node's derivatives follow from those of its two arguments. */
interface Link {
  /** The state that the node is, or NO_STATE. */
  readonly state: number;
  /** The positions of the arguments' links. */
  readonly first: number;
  readonly second: number;
  /** The partial derivative by each argument, or NaN where that is not a literal. */
  readonly firstSlope: number;
  readonly secondSlope: number;
  /** Whether the node picks one of the two, and does not combine them. */
  readonly picksOne: boolean;
  /** The smallest size of a product of literal slopes on the way from a state to here. */
  readonly leastProduct: number;
}

const UNLINKED: Link = {
  state: NO_STATE,
  first: CONSTANT,
  second: CONSTANT,
  firstSlope: NaN,
  secondSlope: NaN,
  picksOne: false,
  leastProduct: Infinity,
};

/** A link for each node, after those of its arguments, and the position of each row's link. */
function linksOf(rhs: readonly Node[]): { links: Link[]; roots: number[] } {
  const links = [UNLINKED];
  const positions = new Int32Array(tableSize(rhs)).fill(CONSTANT);
  const productThrough = (position: number, slope: number): number =>
    position === CONSTANT || Number.isNaN(slope)
      ? Infinity
      : Math.abs(slope) * links[position].leastProduct;

  for (const node of differentiableNodes(rhs)) {
    const { op, args } = node;
    const picksOne = isBranch(op);
    const operands = op === "select" ? args.slice(1) : args;
    const [first = CONSTANT, second = CONSTANT] = operands.map(({ id }) => positions[id]);
    const firstSlope = picksOne ? 1 : (literalPartial(node, 0) ?? NaN);
    const secondSlope = picksOne ? 1 : (literalPartial(node, 1) ?? NaN);
    const state = op === "state" ? node.value : NO_STATE;
    const leastProduct =
      op === "state"
        ? 1
        : Math.min(productThrough(first, firstSlope), productThrough(second, secondSlope));
    positions[node.id] = links.length;
    links.push({ state, first, second, firstSlope, secondSlope, picksOne, leastProduct });
  }
  return { links, roots: rhs.map(({ id }) => positions[id]) };
}

/** For one block of states at a time, sets of those states: one word for each link. */
class Dependence {
  /** The states that the node depends on. */
  readonly all: Int32Array;
  /** Those by which its derivative is a literal that might be zero. */
  readonly doubtful: Int32Array;
  /** Those by which its derivative is not a literal, and so never folds to zero. */
  private readonly varying: Int32Array;
  private readonly derivatives: Float64Array;

  constructor(private readonly links: readonly Link[]) {
    this.all = new Int32Array(links.length);
    this.doubtful = new Int32Array(links.length);
    this.varying = new Int32Array(links.length);
    this.derivatives = new Float64Array(links.length);
  }

  moveTo(block: number): void {
    const { links, all, doubtful, varying } = this;
    for (let at = 0; at < links.length; at++) {
      const link = links[at];
      const { state, first, second } = link;
      const own = state !== NO_STATE && blockOf(state) === block ? bitOf(state) : 0;
      all[at] = own | all[first] | all[second];
      varying[at] = 0;
      doubtful[at] = 0;
      if (all[at] === 0) continue;

      varying[at] |= Number.isNaN(link.firstSlope) ? all[first] : varying[first];
      varying[at] |= Number.isNaN(link.secondSlope) ? all[second] : varying[second];
      const literal = all[at] & ~varying[at];
      if (literal === 0) continue;

      // A literal becomes zero where two terms cancel, or a product has a zero or underflows.
      const mayCancel = all[first] & all[second];
      const mayVanish = link.leastProduct > 0 ? 0 : literal;
      doubtful[at] = literal & (doubtful[first] | doubtful[second] | mayCancel | mayVanish);
    }
  }

  /** The positions, in order, of the links that `roots` need for their derivatives in the block. */
  behind(roots: readonly number[]): number[] {
    const { links, all } = this;
    const needed = new Uint8Array(links.length);
    for (const root of roots) needed[root] = 1;
    const positions: number[] = [];
    for (let at = links.length - 1; at > CONSTANT; at--) {
      if (!needed[at] || all[at] === 0) continue;
      positions.push(at);
      needed[links[at].first] = 1;
      needed[links[at].second] = 1;
    }
    return positions.reverse();
  }

  /** The derivatives at `positions` by a state that they depend on: a literal, or else NaN. */
  literalsBy(state: number, positions: readonly number[]): Float64Array {
    const { links, all, derivatives } = this;
    const bit = bitOf(state);
    for (let i = 0; i < positions.length; i++) {
      const at = positions[i];
      if ((all[at] & bit) === 0) continue;
      const link = links[at];
      const a = all[link.first] & bit ? link.firstSlope * derivatives[link.first] : 0;
      const b = all[link.second] & bit ? link.secondSlope * derivatives[link.second] : 0;
      if (link.state === state) derivatives[at] = 1;
      else if (link.picksOne) derivatives[at] = a === b ? a : NaN;
      else derivatives[at] = a + b;
    }
    return derivatives;
  }
}

/** The places of the Jacobian's entries off its diagonal. It adds nothing to the graph. */
export function couplingsOf(rhs: readonly Node[]): BitMatrix {
  const { links, roots } = linksOf(rhs);
  const dependence = new Dependence(links);
  const couplings = new BitMatrix(rhs.length);
  for (let block = 0; block < couplings.blocks; block++) {
    dependence.moveTo(block);
    const doubtfulRows: number[] = [];
    let doubtfulColumns = 0;
    for (let row = 0; row < roots.length; row++) {
      const offDiagonal = blockOf(row) === block ? ~bitOf(row) : ~0;
      couplings.setWord(row, block, dependence.all[roots[row]] & offDiagonal);
      const doubtful = dependence.doubtful[roots[row]] & offDiagonal;
      if (doubtful !== 0) doubtfulRows.push(row);
      doubtfulColumns |= doubtful;
    }
    if (doubtfulRows.length === 0) continue;

    const positions = dependence.behind(doubtfulRows.map((row) => roots[row]));
    forEachColumn(block, doubtfulColumns, (column) => {
      const derivatives = dependence.literalsBy(column, positions);
      // A row that does not depend on the column has a stale value here, but no entry to lose.
      for (const row of doubtfulRows)
        if (derivatives[roots[row]] === 0) couplings.remove(row, column);
    });
  }
  return couplings;
}
