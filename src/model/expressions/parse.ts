import { counted, show, suggestion, type InputError } from "../errors.js";
import { BUILT_IN, FOR_BUILT_IN, type Callable, type Formula, type OfName } from "./functions.js";
import { Level, type Graph, type Node, type Quotation } from "./graph.js";
import { LIMITS } from "../limits.js";
import { isComparison, type Operation } from "./operations.js";
import type { Table } from "./table.js";
import { faultAt, type Source, type Token } from "./tokens.js";

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

interface Factor {
  readonly node: Node;
  readonly divides: boolean;
}

/** What the names in an expression mean. */
interface Scope {
  readonly values: ReadonlyMap<string, Node>;
  /** The model's own. They hide any built-in ones of the same names. */
  readonly functions: ReadonlyMap<string, Callable>;
  /** The calls that have been written out, so that functions of functions stay cheap. */
  readonly calls: Map<string, Node>;
}

/** Where the body of a function is written out. */
interface Call {
  readonly args: ReadonlyMap<string, Node>;
  readonly depth: number;
  /** For a built-in function: the user's call of it, which messages quote in its place. */
  readonly quotation?: Quotation;
}

const NO_CALL: Call = { args: new Map(), depth: 0 };

/** Adds an expression to the graph. The two tables hold every name of the model that it may use. */
export function parseExpression(
  source: Source,
  graph: Graph,
  values: Scope["values"],
  functions: Scope["functions"] = new Map(),
): Node {
  return new Parser(source, graph, { values, functions, calls: new Map() }, NO_CALL).whole();
}

/** Throws for any fault in a function's body, whether or not it is ever called. */
export function checkFormula(
  { parameters, body }: Formula,
  graph: Graph,
  values: Scope["values"],
  functions: Scope["functions"],
): void {
  const args = new Map(parameters.map((name) => [name, graph.time()]));
  new Parser(body, graph, { values, functions, calls: new Map() }, { args, depth: 0 }).whole();
}

/** Recursive descent, with one method for each level of precedence, the loosest first. */
class Parser {
  private position = 0;
  private depth: number;

  constructor(
    private readonly source: Source,
    private readonly graph: Graph,
    private readonly scope: Scope,
    private readonly call: Call,
  ) {
    this.depth = call.depth;
  }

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
    const { values, functions } = this.scope;
    const node = this.call.args.get(name.text) ?? values.get(name.text);
    if (node) return node;
    const advice = functions.has(name.text)
      ? ` It is a function: write ${name.text}(...).`
      : suggestion(name.text, [...this.call.args.keys(), ...values.keys()]);
    throw this.#fault(name, `unknown name ${show(name.text)}`, advice);
  }

  #call(name: Token): Node {
    let callee = this.#callee(name);
    if (callee.kind === "ofName") return this.#ofName(callee);
    const args: Node[] = [];
    if (callee.kind !== "formula" || callee.parameters.length > 0) {
      do args.push(this.#nested(() => this.#conditional()));
      while (this.#take(","));
    }
    this.#expect(")");
    if (callee.kind === "overTime" && args.length > 1) callee = BUILT_IN.get(name.text) ?? callee;
    const count = callee.kind === "formula" ? callee.parameters.length : 1;
    const { fewest, most } = callee.kind === "operation" ? callee : { fewest: count, most: count };
    if (args.length < fewest || args.length > most) {
      const wanted = (most > fewest ? "at least " : "") + counted(fewest, "argument");
      throw this.#fault(name, `${name.text} takes ${wanted}, but has ${args.length}`);
    }
    if (callee.kind === "formula") return this.#writtenOut(name, callee, args);
    if (callee.kind === "table") return this.#lookedUp(name, callee.table, args[0]);
    if (callee.kind === "overTime") return callee.of(args[0]);
    const op = name.text as Operation;
    return args.length === 1
      ? this.graph.apply(op, args[0])
      : args.reduce((a, b) => this.graph.apply(op, a, b));
  }

  #callee(name: Token): Callable {
    const { functions } = this.scope;
    const callee = this.call.quotation
      ? FOR_BUILT_IN.get(name.text)
      : (functions.get(name.text) ?? BUILT_IN.get(name.text));
    if (callee) return callee;
    const advice =
      suggestion(name.text, functions.keys()) ||
      ` The functions are ${[...BUILT_IN.keys()].join(", ")}.`;
    throw this.#fault(name, `unknown function ${show(name.text)}`, advice);
  }

  #ofName({ noun, names, of }: OfName): Node {
    const { text } = this.next;
    const node = of(text);
    if (!node)
      throw this.#fault(this.next, `no ${noun} is named ${show(text)}`, suggestion(text, names()));
    this.position++;
    this.#expect(")");
    return node;
  }

  #writtenOut(name: Token, { parameters, body, isBuiltIn }: Formula, args: Node[]): Node {
    const { graph, scope } = this;
    const key = `${body.place} ${isBuiltIn} ${args.map(({ id }) => id)}`;
    const known = scope.calls.get(key);
    if (known) return known;
    if (scope.calls.size >= LIMITS.calls)
      throw this.#fault(name, `functions are called more than ${LIMITS.calls} times`);
    const bound = new Map(parameters.map((parameter, i) => [parameter, args[i]]));
    if (isBuiltIn) bound.set("pi", graph.literal(Math.PI));
    const quotation = isBuiltIn ? this.#quotationFrom(name.at) : undefined;
    const node = this.#nested(() =>
      new Parser(body, graph, scope, { args: bound, depth: this.depth, quotation }).whole(),
    );
    scope.calls.set(key, node);
    return node;
  }

  #lookedUp(name: Token, table: Table, argument: Node): Node {
    const { x, outside } = table;
    const [first, last] = [x[0], x[x.length - 1]];
    const { op, value } = argument;
    if (op === "literal" && outside === "error" && (value < first || value > last))
      throw this.#fault(name, `${value} is outside the table's range of ${first} to ${last}`);
    return this.graph.lookUp("table", table, argument);
  }

  /** Notes that a node which depends on states is the text from `start` up to here. */
  #quoted(node: Node, start: number): Node {
    const { quotations } = this.graph;
    if (node.level === Level.State && !quotations.has(node))
      quotations.set(node, this.#quotationFrom(start));
    return node;
  }

  #quotationFrom(start: number): Quotation {
    const { text, place } = this.source;
    return this.call.quotation ?? { text: text.slice(start, this.next.at).trim(), place };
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
