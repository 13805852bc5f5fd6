// What KPP, WRF-Chem and their languages predefine, written in a mechanism's own expressions.
import { PRIMITIVES } from "../expressions/functions.js";

export interface Formula {
  readonly parameters: readonly string[];
  readonly body: string;
}

/** By name in small letters. Those of one name differ in their number of arguments. */
function formulas(table: Record<string, string>): Map<string, Formula[]> {
  const byName = new Map<string, Formula[]>();
  for (const [signature, body] of Object.entries(table)) {
    const [name, ...parameters] = signature.split(/\W+/).filter(Boolean);
    const key = name.toLowerCase();
    byName.set(key, [...(byName.get(key) ?? []), { parameters, body }]);
  }
  return byName;
}

/** Other names of a model's own functions. */
const ALIASES = new Map(
  Object.entries({
    exp: "dexp expf",
    log: "alog dlog logf",
    log10: "alog10 dlog10 log10f",
    sqrt: "dsqrt sqrtf",
    abs: "dabs fabs",
    min: "amin1 dmin1 fmin",
    max: "amax1 dmax1 fmax",
    pow: "powf power",
    sin: "dsin",
    cos: "dcos",
    tan: "dtan",
    tanh: "dtanh",
    atan: "datan",
    sinh: "sinh dsinh",
    cosh: "cosh dcosh",
    atan2: "atan2 datan2",
    ceil: "ceil ceiling",
    round: "round nint anint dnint",
    expm1: "expm1",
  }).flatMap(([name, aliases]) => aliases.split(" ").map((alias) => [alias, name] as const)),
);

const INTRINSICS = formulas({
  "dble(x)": "x",
  "real(x)": "x",
  "float(x)": "x",
  "dfloat(x)": "x",
  "int(x)": "x < 0 ? -floor(-x) : floor(x)",
  "aint(x)": "int(x)",
  "sign(x, y)": "y < 0 ? -abs(x) : abs(x)",
  "dim(x, y)": "max(x - y, 0)",
  "mod(x, p)": "x - p*int(x/p)",
  "fmod(x, p)": "mod(x, p)",
  "modulo(x, p)": "x - p*floor(x/p)",
  "merge(a, b, condition)": "condition ? a : b",
  "asin(x)": "2*atan(x/(1 + sqrt(1 - x*x)))",
  "acos(x)": "2*atan(sqrt((1 - x)/(1 + x)))",
});

const RATE_LAWS = formulas({
  "ARR_abc(a, b, c)": "a*exp(-b/TEMP)*(TEMP/300)**c",
  "ARR_ab(a, b)": "a*exp(-b/TEMP)",
  "ARR_ac(a, c)": "a*(TEMP/300)**c",
  "ARR(a, b, c)": "ARR_abc(a, b, c)",
  "ARR2(a, b)": "a*exp(b/TEMP)",
  "EP2(a0, c0, a2, c2, a3, c3)":
    "ARR_ab(a0, c0) + $saturating(ARR_ab(a3, c3)*1e6*CFACTOR, ARR_ab(a2, c2))",
  "EP3(a1, c1, a2, c2)": "ARR_ab(a1, c1) + ARR_ab(a2, c2)*1e6*CFACTOR",
  "FALL(a0, b0, c0, a1, b1, c1, f)":
    "$falloff(ARR_abc(a0, b0, c0)*1e6*CFACTOR, ARR_abc(a1, b1, c1), f, 1)",
  "k_3rd(T, air, k0, n, kinf, m, f)": "$falloff(k0*(300/T)**n*air, kinf*(300/T)**m, f, 1)",
  "k_3rd_iupac(T, air, k0, n, kinf, m, f)":
    "$falloff(k0*(300/T)**n*air, kinf*(300/T)**m, f, 0.75 - 1.27*log10(f))",
  "k_arr(k298, b, T)": "k298*exp(b*(1/T - 3.3540e-3))",

  // WRF-Chem passes the temperature and the air's density. Its ARR2 has the opposite sign to KPP's.
  "ARR2(a, b, T)": "a*exp(-b/T)",
  "ARR(a, b, c, T)": "a*exp(-b/T)*(T/300)**c",
  "EP2(a0, c0, a2, c2, a3, c3, T, air)":
    "ARR2(a0, c0, T) + $saturating(a3*air*exp(-c3/T), ARR2(a2, c2, T))",
  "EP3(a1, c1, a2, c2, T, air)": "ARR2(a1, c1, T) + a2*air*exp(-c2/T)",
  "FALL(a0, b0, c0, a1, b1, c1, f, T, air)":
    "$falloff(a0*air*exp(-b0/T)*(T/300)**c0, ARR(a1, b1, c1, T), f, 1)",
  "TROE(k0, n, kinf, m, T, air)": "k_3rd(T, air, k0, n, kinf, m, 0.6)",
  "TROEE(a, b, k0, n, kinf, m, T, air)": "ARR2(a, b, T)*TROE(k0, n, kinf, m, T, air)",
  "THERMAL_T2(c, d, T)": "c*T**2*exp(-d/T)",
});

/**
 * Parts of the laws above. The $ before their names keeps them apart from any function of a user's.
 */
const PARTS = formulas({
  "saturating(low, high)": "low/(1 + low/high)",
  "falloff(low, high, f, width)": "$saturating(low, high)*f**(1/(1 + (log10(low/high)/width)**2))",
});

/** The name of the model's own function that a call means, if it means one. */
export function builtInName(name: string): string | undefined {
  const key = name.toLowerCase();
  return PRIMITIVES.has(key) ? key : ALIASES.get(key);
}

export function formulasNamed(name: string): readonly Formula[] | undefined {
  const key = name.toLowerCase();
  return key.startsWith("$")
    ? PARTS.get(key.slice(1))
    : (RATE_LAWS.get(key) ?? INTRINSICS.get(key));
}
