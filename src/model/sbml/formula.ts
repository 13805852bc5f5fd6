// Expressions as text, with no more brackets than they need.

/** How tightly the outermost operator binds. */
export const Binding = {
  Choice: 0,
  Or: 1,
  And: 2,
  Comparison: 3,
  Sum: 4,
  Product: 5,
  Sign: 6,
  Power: 7,
  Atom: 8,
} as const;

export interface Formula {
  readonly text: string;
  readonly binding: number;
}

export function atom(text: string): Formula {
  return { text, binding: Binding.Atom };
}

/** An expression has no word for what is not finite. */
export function numeral(value: number): Formula {
  if (!Number.isFinite(value))
    return { text: `${Math.sign(value) || 0}/0`, binding: Binding.Product };
  return {
    text: String(value).replace("e+", "e"),
    binding: value < 0 ? Binding.Sign : Binding.Atom,
  };
}

/** Its text, in brackets if it binds less tightly than `least`. */
export function operand({ text, binding }: Formula, least: number): string {
  return binding < least ? `(${text})` : text;
}

/** With an operator that groups from the left. There is at least one. */
export function chain(parts: readonly Formula[], operator: string, binding: number): Formula {
  if (parts.length === 1) return parts[0];
  const texts = parts.map((part, i) => operand(part, i === 0 ? binding : binding + 1));
  return { text: texts.join(operator), binding };
}

export function sum(...terms: Formula[]): Formula {
  return terms.length > 0 ? chain(terms, " + ", Binding.Sum) : numeral(0);
}

export function difference(a: Formula, b: Formula): Formula {
  return chain([a, b], " - ", Binding.Sum);
}

export function product(...factors: Formula[]): Formula {
  const needed = factors.filter(({ text }) => text !== "1");
  return needed.length > 0 ? chain(needed, "*", Binding.Product) : numeral(1);
}

export function quotient(a: Formula, b: Formula): Formula {
  return b.text === "1" ? a : chain([a, b], "/", Binding.Product);
}

export function signed(sign: "-" | "!", a: Formula): Formula {
  return { text: sign + operand(a, Binding.Power), binding: Binding.Sign };
}

export function power(base: Formula, exponent: Formula): Formula {
  const text = `${operand(base, Binding.Atom)}^${operand(exponent, Binding.Sign)}`;
  return { text, binding: Binding.Power };
}

export function comparison(a: Formula, operator: string, b: Formula): Formula {
  const text = `${operand(a, Binding.Sum)} ${operator} ${operand(b, Binding.Sum)}`;
  return { text, binding: Binding.Comparison };
}

export function choice(condition: Formula, ifTrue: Formula, ifFalse: Formula): Formula {
  const [asked, first] = [condition, ifTrue].map((part) => operand(part, Binding.Or));
  return { text: `${asked} ? ${first} : ${ifFalse.text}`, binding: Binding.Choice };
}

export function call(name: string, args: readonly Formula[]): Formula {
  return atom(`${name}(${args.map(({ text }) => text).join(", ")})`);
}

/** As a model has it: a plain number as a number. */
export function expressionOf({ text }: Formula): number | string {
  return Number.isFinite(Number(text)) ? Number(text) : text;
}
