import { counted, show, suggestion, type InputError } from "../errors.js";
import { Level, type Graph, type Node } from "./graph.js";
import { LIMITS } from "../limits.js";
import { isComparison, type Operation } from "./operations.js";
import { faultAt, type Source, type Token } from "./tokens.js";

/** How many arguments a function takes. */
interface Arity {
  readonly fewest: number;
  readonly most: number;
}

const ONE: Arity = { fewest: 1, most: 1 };
const TWO: Arity = { fewest: 2, most: 2 };
const TWO_OR_MORE: Arity = { fewest: 2, most: Infinity };

/** The functions that expressions may call. Each is the operation of the same name. */
export const FUNCTIONS: ReadonlyMap<string, Arity> = new Map<Operation, Arity>([
  ["exp", ONE],
  ["log", ONE],
  ["log10", ONE],
  ["sqrt", ONE],
  ["abs", ONE],
  ["floor", ONE],
  ["sin", ONE],
  ["cos", ONE],
  ["tan", ONE],
  ["tanh", ONE],
  ["atan", ONE],
  ["pow", TWO],
  ["min", TWO_OR_MORE],
  ["max", TWO_OR_MORE],
]);

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

interface Factor {
  readonly node: Node;
  readonly divides: boolean;
}

/** Adds an expression to the graph. `scope` holds every name that it may use. */
export function parseExpression(
  source: Source,
  graph: Graph,
  scope: ReadonlyMap<string, Node>,
): Node {
  return new Parser(source, graph, scope).whole();
}

/** Recursive descent, with one method for each level of precedence, the loosest first. */
class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly source: Source,
    private readonly graph: Graph,
    private readonly scope: ReadonlyMap<string, Node>,
  ) {}

  whole(): Node {
    const node = this.#conditional();
    if (this.next.kind !== "end") throw this.#unexpected("an operator");
    return node;
  }

  #conditional(): Node {
    const condition = this.#disjunction();
    if (!this.#take("?")) return condition;
    const ifTrue = this.#nested(() => this.#conditional());
    this.#expect(":");
    const ifFalse = this.#nested(() => this.#conditional());
    return this.graph.apply("select", this.#truth(condition), ifTrue, ifFalse);
  }

  #disjunction(): Node {
    let node = this.#conjunction();
    while (this.#take("||")) {
      const left = this.#truth(node);
      const one = this.graph.literal(1);
      const right = this.#truth(this.#conjunction());
      node = this.graph.apply("select", left, one, right);
    }
    return node;
  }

  #conjunction(): Node {
    let node = this.#comparison();
    while (this.#take("&&")) {
      const left = this.#truth(node);
      const right = this.#truth(this.#comparison());
      node = this.graph.apply("select", left, right, this.graph.literal(0));
    }
    return node;
  }

  #comparison(): Node {
    const start = this.next.at;
    const left = this.#sum();
    const symbol = this.#take(...COMPARISONS);
    if (!symbol) return left;
    const right = this.#sum();
    if (this.#nextIs(...COMPARISONS)) {
      throw this.#fault(this.next, "comparisons cannot be chained", " Write a < b && b < c.");
    }
    if (symbol === "==") return this.graph.apply("equal", left, right);
    if (symbol === "!=") return this.#not(this.graph.apply("equal", left, right));
    const op = symbol.endsWith("=") ? "lessEqual" : "less";
    const [lower, upper] = symbol.startsWith("<") ? [left, right] : [right, left];
    return this.#quoted(this.graph.apply(op, lower, upper), start);
  }

  #sum(): Node {
    let node = this.#product();
    while (this.#nextIs("+", "-")) {
      const op = this.#take("+", "-") === "+" ? "add" : "sub";
      node = this.graph.apply(op, node, this.#product());
    }
    return node;
  }

  /**
   * Multiplies from the factors that change least, so that `A*1e-54*air^2` folds its constants in
   * f64.
   */
  #product(): Node {
    const factors: Factor[] = [{ node: this.#signed(), divides: false }];
    while (this.#nextIs("*", "/")) {
      const divides = this.#take("*", "/") === "/";
      const start = this.next.at;
      const node = this.#signed();
      factors.push({ node: divides ? this.#quoted(node, start) : node, divides });
    }
    const rank = ({ node }: Factor): number => Math.max(node.level, Level.Member);
    factors.sort((a, b) => rank(a) - rank(b));
    const firstMultiplier = factors.findIndex((factor) => !factor.divides);
    let product = factors.splice(firstMultiplier, 1)[0].node;
    for (const { node, divides } of factors)
      product = this.graph.apply(divides ? "div" : "mul", product, node);
    return product;
  }

  #signed(): Node {
    const symbol = this.#take("-", "+", "!");
    if (!symbol) return this.#power();
    const node = this.#nested(() => this.#signed());
    if (symbol === "+") return node;
    return symbol === "-" ? this.graph.apply("neg", node) : this.#not(node);
  }

  #power(): Node {
    const start = this.next.at;
    const base = this.#atom();
    if (!this.#take("^", "**")) return base;
    const exponent = this.#nested(() => this.#signed());
    return this.#quoted(this.graph.apply("pow", base, exponent), start);
  }

  #atom(): Node {
    if (this.#take("(")) {
      const node = this.#nested(() => this.#conditional());
      this.#expect(")");
      return node;
    }
    const token = this.next;
    if (token.kind !== "number" && token.kind !== "name")
      throw this.#unexpected('a number, a name or "("');
    this.position++;
    if (token.kind === "number") return this.#number(token);
    return this.#take("(") ? this.#quoted(this.#call(token), token.at) : this.#variable(token);
  }

  #number(token: Token): Node {
    const value = Number(token.text);
    if (!Number.isFinite(value))
      throw this.#fault(token, `the number ${show(token.text)} is too large`);
    return this.graph.literal(value);
  }

  #variable(name: Token): Node {
    const node = this.scope.get(name.text);
    if (node) return node;
    const advice = suggestion(name.text, this.scope.keys());
    throw this.#fault(name, `unknown name ${show(name.text)}`, advice);
  }

  #call(name: Token): Node {
    const arity = FUNCTIONS.get(name.text);
    if (!arity) {
      const advice = ` The functions are ${[...FUNCTIONS.keys()].join(", ")}.`;
      throw this.#fault(name, `unknown function ${show(name.text)}`, advice);
    }
    const args: Node[] = [];
    do args.push(this.#nested(() => this.#conditional()));
    while (this.#take(","));
    this.#expect(")");
    const { fewest, most } = arity;
    if (args.length < fewest || args.length > most) {
      const wanted = (most > fewest ? "at least " : "") + counted(fewest, "argument");
      throw this.#fault(name, `${name.text} takes ${wanted}, but has ${args.length}`);
    }
    const op = name.text as Operation;
    return args.length === 1
      ? this.graph.apply(op, args[0])
      : args.reduce((a, b) => this.graph.apply(op, a, b));
  }

  /** Notes that a node which depends on states is the text from `start` up to here. */
  #quoted(node: Node, start: number): Node {
    const { graph, source } = this;
    if (node.level < Level.State || graph.quotations.has(node)) return node;
    const text = source.text.slice(start, this.next.at).trim();
    graph.quotations.set(node, { text, place: source.place });
    return node;
  }

  #not(node: Node): Node {
    return this.graph.apply("equal", node, this.graph.literal(0));
  }

  /** 1 where the node is not zero, and else 0. */
  #truth(node: Node): Node {
    return isComparison(node.op) ? node : this.#not(this.#not(node));
  }

  #nested(parse: () => Node): Node {
    this.depth++;
    if (this.depth > LIMITS.expressionDepth) {
      throw this.#fault(
        this.next,
        `the expression is nested more than ${LIMITS.expressionDepth} deep`,
        " Name its parts in definitions.",
      );
    }
    const node = parse();
    this.depth--;
    return node;
  }

  private get next(): Token {
    return this.source.tokens[this.position];
  }

  #nextIs(...symbols: string[]): boolean {
    return symbols.includes(this.next.text);
  }

  /** Moves past the next token if it is one of `symbols`, and gives it. */
  #take(...symbols: string[]): string | undefined {
    const { text } = this.next;
    if (!symbols.includes(text)) return undefined;
    this.position++;
    return text;
  }

  #expect(symbol: string): void {
    if (!this.#take(symbol)) throw this.#unexpected(show(symbol));
  }

  #unexpected(wanted: string): InputError {
    const found = this.next.kind === "end" ? "the end" : show(this.next.text);
    return this.#fault(this.next, `expected ${wanted} but found ${found}`);
  }

  #fault(token: Token, fault: string, advice?: string): InputError {
    return faultAt(this.source, token.at, fault, advice);
  }
}
