import { problems } from "blendode/problems";
import { textOf } from "./model-text.js";

export interface Preset {
  readonly title: string;
  readonly text: string;
  /** The state to draw first. */
  readonly state: string;
  readonly end: number;
  readonly axis: "linear" | "log";
  readonly atol?: number;
  /** The factor on a parameter at either end of its slider. */
  readonly reach: number;
  /** Where the thumbs start, from −1 to 1. Other parameters have both at 0, their own value. */
  readonly ranges: Readonly<Record<string, readonly [number, number]>>;
}

const BRUSSELATOR = `x' = a - (b + 1)*x + x^2*y
y' = b*x - x^2*y

x(0) = 1
y(0) = 1

a = 1
b = 2.5`;

const EPIDEMIC = `S' = -infections
I' = infections - I/days
infections = mixing*contacts*S*I
mixing = t < closing ? 1 : 0.4

S(0) = 1
I(0) = 1e-4

contacts = 0.4
days = 7
closing = 30`;

const TABLETS = `gut' = -absorption*gut
blood' = absorption*gut - clearance*blood
at 0 every interval until 72 then gut = gut + dose
when blood > limit then dose = dose/2

gut(0) = 0
blood(0) = 0

dose = 100
interval = 12
absorption = 0.8
clearance = 0.08
limit = 140`;

export const PRESETS: readonly Preset[] = [
  {
    title: "Robertson kinetics",
    text: textOf(problems.robertson.spec),
    state: "B",
    end: 1e4,
    axis: "log",
    atol: 1e-10,
    reach: 10,
    ranges: { k1: [-0.55, 0.45], k2: [-0.1, 0.1], k3: [-0.4, 0.4] },
  },
  {
    title: "Brusselator",
    text: BRUSSELATOR,
    state: "x",
    end: 20,
    axis: "linear",
    reach: 2,
    ranges: { b: [-0.5, 0.4] },
  },
  {
    title: "Epidemic with a closure",
    text: EPIDEMIC,
    state: "I",
    end: 120,
    axis: "linear",
    reach: 2,
    ranges: { contacts: [-0.3, 0.3], closing: [-0.3, 0.5] },
  },
  {
    title: "Tablets, halved above a limit",
    text: TABLETS,
    state: "blood",
    end: 96,
    axis: "linear",
    reach: 2,
    ranges: { clearance: [-0.5, 0.4], absorption: [-0.4, 0.4] },
  },
  {
    title: "Van der Pol oscillator",
    text: textOf(problems["van-der-pol"].spec),
    state: "x",
    end: 2000,
    axis: "linear",
    reach: 2,
    ranges: { mu: [-0.3, 0.3] },
  },
  {
    title: "Air pollution, 20 species",
    text: textOf(problems.pollution.spec),
    state: "O3",
    end: 60,
    axis: "log",
    atol: 1e-8,
    reach: 4,
    ranges: { k1: [-0.5, 0.5], k2: [-0.3, 0.3], k4: [-0.5, 0.5] },
  },
];
