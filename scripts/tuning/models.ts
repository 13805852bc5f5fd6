// Models from several fields, beside the built-in problems.
import type { ModelSpec } from "../../src/index.js";

/** Schäfer's model of a plant's response to light. */
export const hires: ModelSpec = {
  parameters: { k: 280, source: 0.0007 },
  states: { y1: 1, y2: 0, y3: 0, y4: 0, y5: 0, y6: 0, y7: 0, y8: 0.0057 },
  derivatives: {
    y1: "-1.71*y1 + 0.43*y2 + 8.32*y3 + source",
    y2: "1.71*y1 - 8.75*y2",
    y3: "-10.03*y3 + 0.43*y4 + 0.035*y5",
    y4: "8.32*y2 + 1.71*y3 - 1.12*y4",
    y5: "-1.745*y5 + 0.43*y6 + 0.43*y7",
    y6: "-k*y6*y8 + 0.69*y4 + 1.71*y5 - 0.43*y6 + 0.69*y7",
    y7: "k*y6*y8 - 1.81*y7",
    y8: "-k*y6*y8 + 1.81*y7",
  },
  span: [0, 321.8122],
};

/** Field and Noyes's model of the Belousov-Zhabotinsky reaction, a relaxation oscillator. */
export const oregonator: ModelSpec = {
  parameters: { s: 77.27, q: 8.375e-6, w: 0.161 },
  states: { x: 1, y: 2, z: 3 },
  derivatives: { x: "s*(y + x*(1 - q*x - y))", y: "(z - (1 + x)*y)/s", z: "w*(x - z)" },
  span: [0, 360],
};

/** A pyrolysis, whose radicals are many decades below its fuel. */
export const e5: ModelSpec = {
  parameters: { A: 7.89e-10, B: 1.1e7, C: 1.13e3 },
  states: { y1: 1.76e-3, y2: 0, y3: 0, y4: 0 },
  reactions: [
    { rate: "A*y1", change: { y1: -1, y2: 1, y3: 1 } },
    { rate: "B*y1*y3", change: { y1: -1, y3: -1, y4: 1 } },
    { rate: "1e6*C*y2*y3", change: { y2: -1, y3: -1 } },
    { rate: "C*y4", change: { y3: 1, y4: -1 } },
  ],
  span: [0, 1e5],
};

/** A reaction that heats itself until it ignites. */
export const runaway: ModelSpec = {
  parameters: { A: 1e12, heat: 500, cooling: 0.001 },
  states: { c: 1, T: 330 },
  definitions: { rate: "A*c*exp(-12000/T)" },
  derivatives: { c: "-rate", T: "heat*rate - cooling*(T - 330)" },
  span: [0, 20000],
};

/** Hodgkin and Huxley's neuron, under a steady current. */
export const neuron: ModelSpec = {
  parameters: { I: 15 },
  states: { V: -65, m: 0.0529, h: 0.5961, n: 0.3177 },
  derivatives: {
    V: "I - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.387)",
    m: "0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m",
    h: "0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))",
    n: "0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n",
  },
  span: [0, 50],
};

/** A week of daily infusions of a drug that binds quickly to its target. */
export const doses: ModelSpec = {
  parameters: { duration: 0.5, binding: 10, elimination: 0.1 },
  states: { drug: 0, target: 10, bound: 0 },
  reactions: [
    { rate: "t - 24*floor(t/24) < duration ? 20/duration : 0", change: { drug: 1 } },
    { rate: "binding*drug*target - 0.1*bound", change: { drug: -1, target: -1, bound: 1 } },
    { rate: "elimination*drug", change: { drug: -1 } },
    { rate: "0.05*(10 - target)", change: { target: 1 } },
    { rate: "0.03*bound", change: { bound: -1 } },
  ],
  span: [0, 168],
};

/** An epidemic that returns as immunity wanes. */
export const epidemic: ModelSpec = {
  parameters: { R0: 3, waning: 0.004 },
  states: { S: 0.999, I: 0.001, R: 0 },
  reactions: [
    { rate: "0.2*R0*S*I", change: { S: -1, I: 1 } },
    { rate: "0.2*I", change: { I: -1, R: 1 } },
    { rate: "waning*R", change: { R: -1, S: 1 } },
  ],
  span: [0, 1500],
};

/** A diode that charges a capacitor from a sine wave. */
export const rectifier: ModelSpec = {
  parameters: { amplitude: 3, load: 3 },
  states: { anode: 0, out: 0 },
  definitions: { diode: "1e-9*(exp((anode - out)/0.04) - 1)" },
  derivatives: {
    anode: "1e4*(amplitude*sin(2*pi*t) - anode - 0.1*diode)",
    out: "diode - out/load",
  },
  span: [0, 4],
};

/** Prothero and Robinson's equation: a stiff state that follows a smooth forcing. */
export const follower: ModelSpec = {
  parameters: { k: 1e6, w: 1 },
  states: { y: 0 },
  derivatives: { y: "-k*(y - cos(w*t)) - w*sin(w*t)" },
  span: [0, 60],
};

/** Two turns of an eccentric orbit, which is not stiff. */
export const orbit: ModelSpec = {
  parameters: { e: 0.4 },
  states: { x: "1 - e", y: 0, u: 0, v: "sqrt((1 + e)/(1 - e))" },
  definitions: { pull: "(x^2 + y^2)^-1.5" },
  derivatives: { x: "u", y: "v", u: "-pull*x", v: "-pull*y" },
  span: [0, 12.5],
};

/** A mass that swings against a stiff stop: a condition on a state. */
export const bumper: ModelSpec = {
  parameters: { stiffness: 1000 },
  states: { x: 1, v: 0 },
  derivatives: { x: "v", v: "-x - 0.1*v - stiffness*min(x, 0)" },
  span: [0, 12],
};

const CELLS = 20;

/** A front of logistic growth that diffuses along a line, from a boundary held at 1. */
export const front: ModelSpec = {
  parameters: { D: 0.05, growth: 10 },
  states: Object.fromEntries(Array.from({ length: CELLS }, (_, i) => [`u${i}`, 0])),
  derivatives: Object.fromEntries(
    Array.from({ length: CELLS }, (_, i) => {
      const left = i === 0 ? "1" : `u${i - 1}`;
      const right = `u${Math.min(i + 1, CELLS - 1)}`;
      return [`u${i}`, `D*${CELLS ** 2}*(${left} - 2*u${i} + ${right}) + growth*u${i}*(1 - u${i})`];
    }),
  ),
  span: [0, 2],
};

/** Two narrow, smooth pulses in a long quiet. */
export const pulses: ModelSpec = {
  parameters: { width: 0.5, at: 40 },
  states: { y: 1 },
  derivatives: { y: "exp(-((t - at)/width)^2) + exp(-((t - 1.6*at)/width)^2) - 0.01*y" },
  span: [0, 100],
};

/** A short burst of whole periods, which is zero at evenly spaced nodes. */
export const burst: ModelSpec = {
  parameters: { amplitude: 1 },
  states: { y: 1 },
  derivatives: { y: "t < 1 ? amplitude*sin(12*pi*t)^2 : 0" },
  span: [0, 100],
};

/** Uptake by diffusion, whose rate is infinite at the start. */
export const singularStart: ModelSpec = {
  parameters: { k: 1 },
  states: { y: 0 },
  derivatives: { y: "1/sqrt(t) - k*y" },
  span: [0, 10],
};

/** A Jacobian that leaves out a stiff term, so that the sweeps limit the steps. */
export const roughJacobian: ModelSpec = {
  parameters: { k: 100 },
  states: { x: 1, y: 0 },
  definitions: { pull: "k*(x - y)" },
  fixedInJacobian: ["pull"],
  derivatives: { x: "-0.1*x*y", y: "pull - 0.3*k*y" },
  span: [0, 10],
};

/** Friction that sticks and slips. */
export const stickSlip: ModelSpec = {
  parameters: { F: 0.5, sharpness: 1e-3, belt: 0.2 },
  states: { x: 0.1, v: 0 },
  derivatives: {
    x: "v",
    v: "-x - F*tanh((v - belt)/sharpness)*(1 + 0.5*exp(-((v - belt)/0.05)^2))",
  },
  span: [0, 20],
};

/** A heater that is turned down at a set temperature, so f jumps with a state. */
export const relay: ModelSpec = {
  parameters: { k: 1000, level: 0.4 },
  states: { T: 0, heat: 0 },
  derivatives: { T: "heat - 0.1*T", heat: "k*((T < level ? 1 : 0.2) - heat)" },
  span: [0, 10],
};

/** A tank whose inflow leaps once it has filled to a mark, which takes many rejections to find. */
export const leap: ModelSpec = {
  parameters: { inflow: 1000, mark: 0.3 },
  states: { level: 0 },
  derivatives: { level: "(level < mark ? 1 : inflow) - level" },
  span: [0, 5],
};

/** Growth on a substrate, which runs out abruptly beside a pole of the rate. */
export const monod: ModelSpec = {
  parameters: { mu: 0.5, Ks: 0.01 },
  states: { X: 0.05, S: 10 },
  definitions: { growth: "mu*S/(Ks + S)" },
  derivatives: { X: "(growth - 0.01)*X", S: "-2*growth*X" },
  span: [0, 100],
};

/** An enzyme's closed cycle, which rests for many decades of time while its pivots cancel. */
export const closedCycle: ModelSpec = {
  parameters: { k1: 1e5, k2: 1000, k3: 1, k4: 0.1 },
  states: { c: 0.01, p: 0.2, cp: 0, o: 2 },
  reactions: [
    { rate: "k1*c*p - k2*cp", change: { c: -1, p: -1, cp: 1 } },
    { rate: "k3*cp - k4*o*p", change: { cp: -1, p: 1, o: 1 } },
  ],
  span: [0, 1e12],
};

/** A titration of amounts that differ by p, which f32 soon cannot tell apart. */
export const titration: ModelSpec = {
  parameters: { p: 1e-3 },
  states: { B: "1 - p", A: 1 },
  reactions: [{ rate: "A*B/p", change: { A: -1, B: -1 } }],
  span: [0, 5],
};

/** A decay that leaves the small rest p, in steps that grow fast. */
export const smallRest: ModelSpec = {
  parameters: { p: 1e-3 },
  states: { v: 1, u: "1 + p" },
  derivatives: { v: "-v", u: "-v" },
  span: [0, 20],
};

/** A slow mode that is the difference of fast rates, which are rounded. */
export const slowMode: ModelSpec = {
  parameters: { p: 300 },
  states: { a: 1, b: 1 },
  derivatives: { a: "p*b - (p + 0.3)*a", b: "0.7*p*a - (0.7*p + 0.3)*b" },
  span: [0, 3],
};
