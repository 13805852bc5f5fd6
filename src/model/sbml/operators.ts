// What each operator of SBML's MathML makes of its arguments.
import {
  Binding,
  atom,
  call,
  chain,
  comparison,
  difference,
  numeral,
  power,
  product,
  quotient,
  signed,
  sum,
  type Formula,
} from "./formula.js";

export interface Operator {
  readonly fewest: number;
  readonly most: number;
  readonly apply: (...args: Formula[]) => Formula;
}

const AVOGADRO = 6.02214179e23;

export const CONSTANTS: ReadonlyMap<string, Formula> = new Map([
  ["true", numeral(1)],
  ["false", numeral(0)],
  ["pi", atom("pi")],
  ["exponentiale", atom("exp(1)")],
  ["infinity", numeral(Infinity)],
  ["notanumber", numeral(NaN)],
]);

/** The `csymbol`s that are values, by the ends of their addresses. */
export const SYMBOLS: ReadonlyMap<string, Formula> = new Map([
  ["time", atom("t")],
  ["avogadro", numeral(AVOGADRO)],
]);

/** The functions that expressions lack. A model gets those that it needs among its own. */
export const SUPPLEMENT: Readonly<Record<string, string>> = {
  "sec(x)": "1/cos(x)",
  "csc(x)": "1/sin(x)",
  "cot(x)": "cos(x)/sin(x)",
  "sech(x)": "1/cosh(x)",
  "csch(x)": "1/sinh(x)",
  "coth(x)": "1/tanh(x)",
  "arcsec(x)": "acos(1/x)",
  "arccsc(x)": "asin(1/x)",
  "arccot(x)": "atan(1/x)",
  "arcsinh(x)": "(x < 0 ? -1 : 1)*log1p(abs(x) + x^2/(1 + sqrt(1 + x^2)))",
  "arccosh(x)": "log(x + sqrt((x - 1)*(x + 1)))",
  "arctanh(x)": "(log1p(x) - log1p(-x))/2",
  "arcsech(x)": "arccosh(1/x)",
  "arccsch(x)": "arcsinh(1/x)",
  "arccoth(x)": "arctanh(1/x)",
  "quotient(a, b)": "a/b < 0 ? ceil(a/b) : floor(a/b)",
  "rem(a, b)": "a - b*quotient(a, b)",
  "factorial(n)": "n == floor(n) ? round(_gamma(n + 1)) : _gamma(n + 1)",
  // Stirling's series, taken eight further up, where it is good to 14 digits.
  "_gamma(z)":
    "exp(_logGamma(z + 8) - log(z*(z + 1)*(z + 2)*(z + 3)*(z + 4)*(z + 5)*(z + 6)*(z + 7)))",
  "_logGamma(z)":
    "(z - 0.5)*log(z) - z + log(2*pi)/2 + " +
    "(1/12 - (1/360 - (1/1260 - (1/1680 - (1/1188 - 691/360360/z^2)/z^2)/z^2)/z^2)/z^2)/z",
};

/** MathML's name for a function of one argument, and then ours if that differs. */
const OF_ONE =
  "abs exp floor sin cos tan sinh cosh tanh ln:log ceiling:ceil arcsin:asin arccos:acos " +
  "arctan:atan sec csc cot sech csch coth arcsec arccsc arccot arcsinh arccosh arctanh arcsech " +
  "arccsch arccoth factorial";
const RELATIONS = { eq: "==", lt: "<", gt: ">", leq: "<=", geq: ">=" };

function taking(fewest: number, most: number, apply: Operator["apply"]): Operator {
  return { fewest, most, apply };
}

/** 1 or 0, from a value that may be any number. */
function truth(a: Formula): Formula {
  const isTruth = a.binding >= Binding.Or && a.binding <= Binding.Comparison;
  return isTruth ? a : comparison(a, "!=", numeral(0));
}

export function all(...parts: Formula[]): Formula {
  return parts.length > 0 ? chain(parts.map(truth), " && ", Binding.And) : numeral(1);
}

function any(...parts: Formula[]): Formula {
  return parts.length > 0 ? chain(parts.map(truth), " || ", Binding.Or) : numeral(0);
}

function oddlyMany(first = numeral(0), ...others: Formula[]): Formula {
  return others.reduce((a, b) => comparison(a, "!=", truth(b)), truth(first));
}

/** It must hold between each two neighbours. */
function relation(operator: string): Operator {
  return taking(0, Infinity, (...args) =>
    all(...args.slice(1).map((right, i) => comparison(args[i], operator, right))),
  );
}

function extreme(name: string): Operator {
  return taking(1, Infinity, (...args) => (args.length > 1 ? call(name, args) : args[0]));
}

function root(x: Formula, degree = numeral(2)): Formula {
  return degree.text === "2" ? call("sqrt", [x]) : power(x, quotient(numeral(1), degree));
}

function logarithm(x: Formula, base = numeral(10)): Formula {
  if (base.text === "10") return call("log10", [x]);
  return quotient(call("log", [x]), call("log", [base]));
}

/** The element in which an operator's second argument stands, if it has one of its own. */
export const QUALIFIERS: ReadonlyMap<string, string> = new Map([
  ["root", "degree"],
  ["log", "logbase"],
]);

export const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ...OF_ONE.split(" ").map((names): [string, Operator] => {
    const [theirs, ours = theirs] = names.split(":");
    return [theirs, taking(1, 1, (x) => call(ours, [x]))];
  }),
  ...Object.entries(RELATIONS).map(([name, sign]): [string, Operator] => [name, relation(sign)]),
  ["neq", taking(2, 2, (a, b) => comparison(a, "!=", b))],
  ["plus", taking(0, Infinity, sum)],
  ["minus", taking(1, 2, (a, b) => (b ? difference(a, b) : signed("-", a)))],
  ["times", taking(0, Infinity, product)],
  ["divide", taking(2, 2, quotient)],
  ["power", taking(2, 2, power)],
  ["root", taking(1, 1, root)],
  ["log", taking(1, 1, logarithm)],
  ["quotient", taking(2, 2, (a, b) => call("quotient", [a, b]))],
  ["rem", taking(2, 2, (a, b) => call("rem", [a, b]))],
  ["min", extreme("min")],
  ["max", extreme("max")],
  ["and", taking(0, Infinity, all)],
  ["or", taking(0, Infinity, any)],
  ["xor", taking(0, Infinity, oddlyMany)],
  ["not", taking(1, 1, (a) => signed("!", a))],
  ["implies", taking(2, 2, (a, b) => any(signed("!", a), b))],
]);
