import {
  F64,
  V128,
  int,
  leave,
  when,
  type Callable,
  type Code,
  type ModuleBuilder,
} from "../wasm/assembler.js";
import { vector as v } from "../wasm/arithmetic.js";

/** The functions that a module imports from `Math`, with their numbers of arguments. */
const IMPORTED = { sin: 1, cos: 1, tan: 1, tanh: 1, atan: 1, log: 1, log10: 1, pow: 2 } as const;
export type Elementary = keyof typeof IMPORTED | "exp";

/** Adding this rounds a small number to an integer, and leaves that integer in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;
/** ln 2 and π/2 as sums whose leading terms are short enough that their integer multiples are exact. */
const LN2_PARTS = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI_PARTS = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
/** Angles up to this are reduced exactly with those parts. Larger ones go to `Math`. */
const LARGEST_ANGLE = 1e6;
/** Past these, exp is 0 or infinite. */
const EXP_RANGE = [-746, 710];

const inverseFactorial = (n: number): number => (n < 2 ? 1 : inverseFactorial(n - 1) / n);

/**
 * The elementary functions, on vectors. Calling out to JavaScript for each lane costs several times the function
 * itself, so the three that models use most are written out here.
 */
export function defineElementary(module: ModuleBuilder): Record<Elementary, Callable> {
  const number = (value: number): Code => v.constant(module, value);
  const polynomial = (x: Code, coefficients: number[]): Code =>
    coefficients
      .map(number)
      .reduceRight((higher, coefficient) => v.add(v.mul(higher, x), coefficient));
  const series = (terms: number, coefficient: (i: number) => number): number[] =>
    Array.from({ length: terms }, (_, i) => coefficient(i));
  const reduced = (x: Code, multiple: Code, parts: number[]): Code =>
    parts.reduce((rest, part) => v.sub(rest, v.mul(multiple, number(part))), x);

  const imports = Object.entries(IMPORTED).map(([name, arity]) => {
    const parameters = new Array<typeof F64>(arity).fill(F64);
    return { name, arity, call: module.importFunction("Math", name, { parameters, result: F64 }) };
  });
  const byLane = Object.fromEntries(
    imports.map(({ name, arity, call }) => [
      name,
      module.define(
        { parameters: new Array<typeof V128>(arity).fill(V128), result: V128 },
        (_, ...args) => {
          const [first, second] = [0, 1].map((lane) =>
            call(...args.map((arg) => v.lane(arg.get, lane))),
          );
          return v.join(first, second);
        },
      ),
    ]),
  ) as Record<keyof typeof IMPORTED, Callable>;

  const exp = module.define({ parameters: [V128], result: V128 }, (fn, argument) => {
    const body: Code[] = [];
    const keep = (value: Code): Code => fn.keep(body, V128, value);
    const x = keep(
      v.quickMin(v.quickMax(argument.get, number(EXP_RANGE[0])), number(EXP_RANGE[1])),
    );
    const n = keep(v.sub(v.add(v.mul(x, number(Math.LOG2E)), number(ROUNDER)), number(ROUNDER)));
    const r = keep(reduced(x, n, LN2_PARTS));
    const square = keep(v.mul(r, r));
    // Even and odd terms apart, for two short chains of dependent operations in place of one long one.
    const [even, odd] = [2, 3].map((first) =>
      polynomial(
        square,
        series(6, (i) => inverseFactorial(first + 2 * i)),
      ),
    );
    const nearOne = v.add(number(1), v.add(r, v.mul(square, v.add(even, v.mul(r, odd)))));
    // 2ⁿ in two factors, each of which is a normal number even where the result is not.
    const half = keep(v.floor(v.mul(n, number(0.5))));
    const powerOfTwo = (exponent: Code): Code =>
      v.shiftLeft(v.add(exponent, number(ROUNDER + 1023)), int(52));
    return [body, v.mul(v.mul(nearOne, powerOfTwo(half)), powerOfTwo(v.sub(n, half)))];
  });

  const wave = (quarterTurns: number, fallback: Callable): Callable =>
    module.define({ parameters: [V128], result: V128 }, (fn, x) => {
      const body: Code[] = [
        when(v.any(v.less(number(LARGEST_ANGLE), v.abs(x.get))), leave(fallback(x.get))),
      ];
      const keep = (value: Code): Code => fn.keep(body, V128, value);
      const rounded = keep(v.add(v.mul(x.get, number(2 / Math.PI)), number(ROUNDER)));
      const r = keep(reduced(x.get, keep(v.sub(rounded, number(ROUNDER))), HALF_PI_PARTS));
      const square = keep(v.mul(r, r));
      const tail = (first: number): Code =>
        v.mul(
          square,
          polynomial(
            square,
            series(8, (i) => (-1) ** (i + 1) * inverseFactorial(first + 2 * i)),
          ),
        );
      const quadrant = keep(v.add(rounded, number(quarterTurns)));
      const bit = (position: number): Code =>
        v.shiftRightSigned(v.shiftLeft(quadrant, int(63 - position)), int(63));
      const value = keep(v.choose(bit(0), v.add(number(1), tail(2)), v.add(r, v.mul(r, tail(3)))));
      return [body, v.choose(bit(1), v.neg(value), value)];
    });

  return { ...byLane, exp, sin: wave(0, byLane.sin), cos: wave(1, byLane.cos) };
}
