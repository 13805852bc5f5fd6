// Models with events, and their closed forms.
import type { ModelSpec } from "../../src/index.js";
import { range } from "./numbers.js";

/** Leaky integrate-and-fire, in mV and ms. It fires if the current is above 1. */
export const NEURON: ModelSpec = {
  parameters: { current: 2 },
  states: { V: -65 },
  derivatives: { V: "(15*current - (V + 65))/10" },
  events: [{ name: "spike", when: "V > -50", set: { V: -65 } }],
  span: [0, 100],
};

export const spikePeriod = (current: number): number =>
  current > 1 ? 10 * Math.log(current / (current - 1)) : Infinity;

/** One compartment, with a bolus at 0 and at every interval after. */
export const DOSED: ModelSpec = {
  parameters: { k: 0.1, D: 100, tau: 12 },
  states: { A: 0 },
  derivatives: { A: "-k*A" },
  events: [{ name: "dose", at: 0, every: "tau", set: { A: "A + D" } }],
};

export function amountAt(time: number, tau: number): number {
  const doses = range(Math.floor(time / tau) + 1);
  return doses.reduce((sum, n) => sum + 100 * Math.exp(-0.1 * (time - n * tau)), 0);
}

export const BALL: ModelSpec = {
  parameters: { e: 0.8 },
  states: { h: 1, v: 0 },
  derivatives: { h: "v", v: -9.81 },
  events: [{ name: "bounce", when: "h < 0", set: { v: "-e*v" } }],
};

export function landings(count: number): number[] {
  const fall = Math.sqrt(2 / 9.81);
  return range(count).map((n) => fall * (1 + (2 * 0.8 * (1 - 0.8 ** n)) / 0.2));
}
