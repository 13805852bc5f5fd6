import { show, suggestion, type InputError } from "../errors.js";
import { Level, type Graph, type Node } from "./graph.js";
import { LIMITS } from "../limits.js";
import { isComparison, type Operation } from "./operations.js";
import { faultAt, type Source, type Token } from "./tokens.js";

/** The functions that expressions may call, with the fewest and the most arguments of each. */
export const FUNCTIONS = new Map<string, readonly [number, number]>([
  ...["exp", "log", "log10", "sqrt", "abs", "floor", "sin", "cos", "tan", "tanh", "atan"].map(
    (name) => [name, [1, 1]] as const,
  ),
  ["pow", [2, 2]],
  ["min", [2, Infinity]],
  ["max", [2, Infinity]],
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
    const node = this.conditional();
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    return node;
  }

  private conditional(): Node {
    const condition = this.disjunction();
    if (!this.take("?")) return condition;
    const ifTrue = this.nested(() => this.conditional());
    this.expect(":");
    const ifFalse = this.nested(() => this.conditional());
    return this.graph.apply("select", this.truth(condition), ifTrue, ifFalse);
  }

  private disjunction(): Node {
    let node = this.conjunction();
    while (this.take("||"))
      node = this.graph.apply(
        "select",
        this.truth(node),
        this.graph.literal(1),
        this.truth(this.conjunction()),
      );
    return node;
  }

  private conjunction(): Node {
    let node = this.comparison();
    while (this.take("&&"))
      node = this.graph.apply(
        "select",
        this.truth(node),
        this.truth(this.comparison()),
        this.graph.literal(0),
      );
    return node;
  }

  private comparison(): Node {
    const left = this.sum();
    const symbol = this.take(...COMPARISONS);
    if (!symbol) return left;
    const right = this.sum();
    if (COMPARISONS.includes(this.next.text)) {
      throw this.fault(this.next, "comparisons cannot be chained", " Write a < b && b < c.");
    }
    if (symbol === "==") return this.graph.apply("equal", left, right);
    if (symbol === "!=") return this.not(this.graph.apply("equal", left, right));
    const op = symbol.endsWith("=") ? "lessEqual" : "less";
    return symbol.startsWith("<")
      ? this.graph.apply(op, left, right)
      : this.graph.apply(op, right, left);
  }

  private sum(): Node {
    let node = this.product();
    for (let symbol; (symbol = this.take("+", "-"));)
      node = this.graph.apply(symbol === "+" ? "add" : "sub", node, this.product());
    return node;
  }

  /** Multiplies from the factors that change least, so that `A*1e-54*air^2` folds its constants in f64. */
  private product(): Node {
    const factors: Factor[] = [{ node: this.signed(), divides: false }];
    for (let symbol; (symbol = this.take("*", "/"));)
      factors.push({ node: this.signed(), divides: symbol === "/" });
    const rank = ({ node }: Factor): number => Math.max(node.level, Level.Member);
    factors.sort((a, b) => rank(a) - rank(b));
    const [first] = factors.splice(
      factors.findIndex((factor) => !factor.divides),
      1,
    );
    return factors.reduce(
      (node, factor) => this.graph.apply(factor.divides ? "div" : "mul", node, factor.node),
      first.node,
    );
  }

  private signed(): Node {
    const symbol = this.take("-", "+", "!");
    if (!symbol) return this.power();
    const node = this.nested(() => this.signed());
    return symbol === "+" ? node : symbol === "-" ? this.graph.apply("neg", node) : this.not(node);
  }

  private power(): Node {
    const base = this.atom();
    return this.take("^", "**")
      ? this.graph.apply(
          "pow",
          base,
          this.nested(() => this.signed()),
        )
      : base;
  }

  private atom(): Node {
    if (this.take("(")) {
      const node = this.nested(() => this.conditional());
      this.expect(")");
      return node;
    }
    const token = this.next;
    if (token.kind !== "number" && token.kind !== "name")
      throw this.unexpected('a number, a name or "("');
    this.position++;
    if (token.kind === "number") {
      if (!Number.isFinite(Number(token.text)))
        throw this.fault(token, `the number ${show(token.text)} is too large`);
      return this.graph.literal(Number(token.text));
    }
    if (this.take("(")) return this.call(token);
    const node = this.scope.get(token.text);
    if (!node)
      throw this.fault(
        token,
        `unknown name ${show(token.text)}`,
        suggestion(token.text, this.scope.keys()),
      );
    return node;
  }

  private call(name: Token): Node {
    const arity = FUNCTIONS.get(name.text);
    if (!arity)
      throw this.fault(
        name,
        `unknown function ${show(name.text)}`,
        ` The functions are ${[...FUNCTIONS.keys()].join(", ")}.`,
      );
    const args: Node[] = [];
    do args.push(this.nested(() => this.conditional()));
    while (this.take(","));
    this.expect(")");
    const [fewest, most] = arity;
    if (args.length < fewest || args.length > most) {
      const wanted = `${most > fewest ? "at least " : ""}${fewest} argument${fewest > 1 ? "s" : ""}`;
      throw this.fault(name, `${name.text} takes ${wanted}, but has ${args.length}`);
    }
    const op = name.text as Operation;
    return args.length === 1
      ? this.graph.apply(op, args[0])
      : args.reduce((a, b) => this.graph.apply(op, a, b));
  }

  private not(node: Node): Node {
    return this.graph.apply("equal", node, this.graph.literal(0));
  }

  /** 1 where the node is not zero, and else 0. */
  private truth(node: Node): Node {
    return isComparison(node.op) ? node : this.not(this.not(node));
  }

  private nested(parse: () => Node): Node {
    if (++this.depth > LIMITS.expressionDepth) {
      throw this.fault(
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

  private take(...symbols: string[]): string | undefined {
    return symbols.includes(this.next.text) ? this.source.tokens[this.position++].text : undefined;
  }

  private expect(symbol: string): void {
    if (!this.take(symbol)) throw this.unexpected(show(symbol));
  }

  private unexpected(wanted: string): InputError {
    return this.fault(
      this.next,
      `expected ${wanted} but found ${this.next.kind === "end" ? "the end" : show(this.next.text)}`,
    );
  }

  private fault(token: Token, fault: string, advice?: string): InputError {
    return faultAt(this.source, token.at, fault, advice);
  }
}
