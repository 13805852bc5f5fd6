// What KPP and its target languages predefine, written in the mechanism's own expression language.

export interface Formula {
  readonly parameters: readonly string[];
  readonly body: string;
}

function formulas(table: Record<string, string>): Map<string, Formula> {
  return new Map(
    Object.entries(table).map(([signature, body]) => {
      const [name, ...parameters] = signature.split(/\W+/).filter(Boolean);
      return [name.toLowerCase(), { parameters, body }];
    }),
  );
}

/** Other names of a model's own functions. */
export const ALIASES = new Map(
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
  }).flatMap(([name, aliases]) => aliases.split(" ").map((alias) => [alias, name] as const)),
);

const INTRINSICS = formulas({
  "dble(x)": "x",
  "real(x)": "x",
  "float(x)": "x",
  "int(x)": "x < 0 ? -floor(-x) : floor(x)",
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
});

/**
 * Parts of the laws above. The $ before their names keeps them apart from any function of a user's.
 */
const PARTS = formulas({
  "saturating(low, high)": "low/(1 + low/high)",
  "falloff(low, high, f, width)": "$saturating(low, high)*f**(1/(1 + (log10(low/high)/width)**2))",
});

/** Variables that a mechanism may use without setting them. */
export const DEFAULTS = {
  CFACTOR: "1",
  SUN_hour: "TIME/3600 - 24*floor(TIME/86400)",
  SUN: "SUN_hour >= 4.5 && SUN_hour <= 19.5 ? (1 + cos(PI*((2*SUN_hour - 24)/15)**2))/2 : 0",
};

export function isRateLaw(name: string): boolean {
  return RATE_LAWS.has(name.toLowerCase());
}

export function formulaOf(name: string): Formula | undefined {
  const key = name.toLowerCase();
  return key.startsWith("$")
    ? PARTS.get(key.slice(1))
    : (RATE_LAWS.get(key) ?? INTRINSICS.get(key));
}
