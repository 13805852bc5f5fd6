// The elementary functions, on vectors. Calling out to JavaScript for each lane costs several times
// the function itself, so the three that models use most are written out: exp, sin and cos.
import { vector as v } from "../wasm/arithmetic.js";
import { F64, V128 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import { i32, ifThen, returnValue, type Callable } from "../wasm/instructions.js";
import type { ModuleBuilder } from "../wasm/module-builder.js";
import { range } from "./range.js";

/** The functions that a module imports from `Math`, with their numbers of arguments. */
const IMPORTED = {
  sin: 1,
  cos: 1,
  tan: 1,
  tanh: 1,
  atan: 1,
  log: 1,
  log10: 1,
  log1p: 1,
  pow: 2,
} as const;
type Imported = keyof typeof IMPORTED;
export type Elementary = Imported | "exp";

/** The format of an f64. */
const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;
const SIGN_BIT = 63;

/** Adding this rounds a small number to an integer, and leaves that integer in the low bits. */
const ROUNDER = 1.5 * 2 ** FRACTION_BITS;
/** ln 2 and π/2 as sums, whose leading terms are so short that their multiples are exact. */
const LN2_PARTS = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI_PARTS = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
/** Angles up to this are reduced exactly with those parts. Larger ones go to `Math`. */
const LARGEST_ANGLE = 1e6;
/** Past these, exp is 0 or infinite. */
const EXP_RANGE = { least: -746, greatest: 710 };
/** Taylor's series reach f64's precision with r¹³ for exp, and r¹⁶ and r¹⁷ for cos and sin. */
const EXP_TERM_PAIRS = 6;
const SINUSOID_TERMS = 8;

/** It imports functions, so it must come before the module's other definitions. */
export function defineElementary(module: ModuleBuilder): Record<Elementary, Callable> {
  const fromMath = defineFromMath(module);
  return {
    ...fromMath,
    exp: defineExp(module),
    sin: defineSinusoid(module, "sin", fromMath.sin),
    cos: defineSinusoid(module, "cos", fromMath.cos),
  };
}

/** Functions of vectors that call `Math` once for each lane. */
function defineFromMath(module: ModuleBuilder): Record<Imported, Callable> {
  const imports = Object.entries(IMPORTED).map(([name, arity]) => {
    const parameters = new Array<typeof F64>(arity).fill(F64);
    return { name, arity, call: module.importFunction("Math", { name, parameters, result: F64 }) };
  });
  const definitions = imports.map(({ name, arity, call }) => {
    const parameters = new Array<typeof V128>(arity).fill(V128);
    const byLane = module.define({ name: `Math.${name}`, parameters, result: V128 }, (fn) => {
      const ofLane = (lane: number): Code =>
        call(...fn.parameters.map((parameter) => v.extractLane(parameter.get, lane)));
      return v.fromLanes(ofLane(0), ofLane(1));
    });
    return [name, byLane];
  });
  return Object.fromEntries(definitions);
}

/** exp x = 2ⁿ exp r, with x = n ln 2 + r and |r| ≤ ½ ln 2. */
function defineExp(module: ModuleBuilder): Callable {
  const constant = (value: number): Code => v.constant(module, value);
  const powerOfTwo = (exponent: Code): Code =>
    v.shiftLeft(v.add(exponent, constant(ROUNDER + EXPONENT_BIAS)), i32.constant(FRACTION_BITS));

  return module.define({ name: "exp", parameters: [V128], result: V128 }, (fn, argument) => {
    const body: Code[] = [];
    const assign = (value: Code): Code => fn.assign(body, V128, value);
    const notTooLow = v.quickMax(argument.get, constant(EXP_RANGE.least));
    const x = assign(v.quickMin(notTooLow, constant(EXP_RANGE.greatest)));
    const rounded = v.add(v.mul(x, constant(Math.LOG2E)), constant(ROUNDER));
    const n = assign(v.sub(rounded, constant(ROUNDER)));
    const r = assign(subtractMultiple(module, x, n, LN2_PARTS));
    const square = assign(v.mul(r, r));

    // The even and the odd terms make two short chains of dependent operations, not one long one.
    const everyOtherTerm = (first: number): Code => {
      const coefficients = range(0, EXP_TERM_PAIRS).map((i) => inverseFactorial(first + 2 * i));
      return polynomial(module, square, coefficients);
    };
    const even = everyOtherTerm(2);
    const odd = everyOtherTerm(3);
    const fromSquareOn = v.mul(square, v.add(even, v.mul(r, odd)));
    const expOfR = v.add(constant(1), v.add(r, fromSquareOn));

    // 2ⁿ in two factors, each of which is a normal number even where the result is not.
    const halfOfN = assign(v.floor(v.mul(n, constant(0.5))));
    const partlyScaled = v.mul(expOfR, powerOfTwo(halfOfN));
    return [body, v.mul(partlyScaled, powerOfTwo(v.sub(n, halfOfN)))];
  });
}

/**
 * With x = n π/2 + r and |r| ≤ π/4, sin x is sin r, cos r, −sin r or −cos r, as n is 0, 1, 2 or 3
 * modulo 4. The cosine is a quarter turn ahead.
 */
function defineSinusoid(module: ModuleBuilder, name: "sin" | "cos", fromMath: Callable): Callable {
  const constant = (value: number): Code => v.constant(module, value);
  const quarterTurnsAhead = name === "cos" ? 1 : 0;

  return module.define({ name, parameters: [V128], result: V128 }, (fn, x) => {
    const isTooLarge = v.anyTrue(v.less(constant(LARGEST_ANGLE), v.abs(x.get)));
    const body: Code[] = [ifThen(isTooLarge, returnValue(fromMath(x.get)))];
    const assign = (value: Code): Code => fn.assign(body, V128, value);
    const rounded = assign(v.add(v.mul(x.get, constant(2 / Math.PI)), constant(ROUNDER)));
    const n = assign(v.sub(rounded, constant(ROUNDER)));
    const r = assign(subtractMultiple(module, x.get, n, HALF_PI_PARTS));
    const square = assign(v.mul(r, r));
    const quadrant = assign(v.add(rounded, constant(quarterTurnsAhead)));

    // −r²/first! + r⁴/(first + 2)! − …
    const alternatingTerms = (first: number): Code => {
      const coefficients = range(0, SINUSOID_TERMS).map(
        (i) => (-1) ** (i + 1) * inverseFactorial(first + 2 * i),
      );
      return v.mul(square, polynomial(module, square, coefficients));
    };
    const cosine = v.add(constant(1), alternatingTerms(2));
    const sine = v.add(r, v.mul(r, alternatingTerms(3)));
    const value = assign(v.select(isBitSet(quadrant, 0), cosine, sine));
    return [body, v.select(isBitSet(quadrant, 1), v.neg(value), value)];
  });
}

/** A condition, made by copying one bit of each lane to all its others. */
function isBitSet(value: Code, position: number): Code {
  const inSignBit = v.shiftLeft(value, i32.constant(SIGN_BIT - position));
  return v.shiftRightSigned(inSignBit, i32.constant(SIGN_BIT));
}

/** x − n · Σ parts, one part at a time. */
function subtractMultiple(module: ModuleBuilder, x: Code, n: Code, parts: number[]): Code {
  return parts.reduce((rest, part) => v.sub(rest, v.mul(n, v.constant(module, part))), x);
}

/** Horner's rule. The constant term comes first. */
function polynomial(module: ModuleBuilder, x: Code, coefficients: number[]): Code {
  return coefficients
    .map((coefficient) => v.constant(module, coefficient))
    .reduceRight((higher, coefficient) => v.add(v.mul(higher, x), coefficient));
}

function inverseFactorial(n: number): number {
  return n < 2 ? 1 : inverseFactorial(n - 1) / n;
}
