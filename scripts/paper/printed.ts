// What Brugnano and Magherini print. Only the comparisons read this: the library derives every
// number itself.
import type { Method } from "../../src/method/index.js";

/** The columns of Tables 1 and 2, in order. */
export const COLUMNS = [
  { field: "gamma", symbol: "γ" },
  { field: "nonstiffAmplification", symbol: "ρ̃" },
  { field: "stiffConvergence", symbol: "ρ̃∞" },
  { field: "maxAmplification", symbol: "ρ*" },
] as const satisfies readonly { field: keyof Method; symbol: string }[];

export const TABLE_DECIMALS = 4;
export const MATRIX_DECIMALS = 14;

/** Table n is for choice n of the auxiliary points. */
export const TABLES = {
  1: [
    { k: 3, r: 2, auxiliary: 0, figures: [0.7223, 0.2272, 0.4355, 0.1573] },
    { k: 4, r: 4, auxiliary: 1, figures: [0.6195, 0.3802, 0.9908, 0.3069] },
    { k: 6, r: 5, auxiliary: 1, figures: [0.6063, 0.5734, 1.56, 0.4729] },
    { k: 8, r: 6, auxiliary: 1, figures: [0.5769, 0.638, 1.917, 0.553] },
    { k: 10, r: 7, auxiliary: 1, figures: [0.5502, 0.6626, 2.1887, 0.6021] },
    { k: 12, r: 9, auxiliary: 2, figures: [0.5271, 0.7345, 2.6438, 0.6968] },
    { k: 14, r: 10, auxiliary: 2, figures: [0.5127, 0.7366, 2.8022, 0.7183] },
    { k: 16, r: 11, auxiliary: 2, figures: [0.4999, 0.7345, 2.9393, 0.7347] },
  ],
  2: [
    { k: 3, r: 2, auxiliary: 0, figures: [0.7223, 0.2272, 0.4355, 0.1573] },
    { k: 4, r: 4, auxiliary: 1, figures: [0.6249, 0.3827, 0.9801, 0.3062] },
    { k: 6, r: 5, auxiliary: 1, figures: [0.6082, 0.574, 1.552, 0.4719] },
    { k: 8, r: 6, auxiliary: 1, figures: [0.5778, 0.6381, 1.9113, 0.5522] },
    { k: 10, r: 7, auxiliary: 1, figures: [0.5507, 0.6625, 2.1845, 0.6015] },
    { k: 12, r: 9, auxiliary: 2, figures: [0.5274, 0.7345, 2.6407, 0.6964] },
    { k: 14, r: 10, auxiliary: 2, figures: [0.513, 0.7366, 2.7998, 0.718] },
    { k: 16, r: 11, auxiliary: 2, figures: [0.5, 0.7345, 2.9374, 0.7344] },
  ],
};

export const ORDER_3 = {
  denominator: 23,
  A: [
    [22, -4],
    [36, 6],
  ],
  U: [
    [-5, 28],
    [-4, 27],
  ],
};

export const ORDER_4_CHOICE_1 = {
  A: [
    [0.85795933248329, -0.2258859461562, 0.09292560797716, -0.02384741384935],
    [1.14013555838905, 0.75295315385401, -0.30975202659054, 0.07949137949784],
    [1.16454145194449, 0.91413597782316, 0.27338586108581, -0.07015876367984],
    [1.16304178987375, 0.90057211551936, 0.50490826434742, 0.09507592794253],
  ],
  U: [
    [0.07149661104027, -0.44184164162566, 0, 1.37034503058538],
    [0.09501129653242, -0.52719452791448, 0, 1.43218323138206],
    [0.09704512099537, -0.53021970356702, 0, 1.43317458257165],
    [0.09692014915615, -0.53024220062923, 0, 1.43332205147308],
  ],
};

export const ORDER_4_CHOICE_2 = {
  denominator: 6336684,
  A: [
    [5429268, -1381941, 570807, -174960],
    [7249176, 4606470, -1902690, 583200],
    [7421568, 5690784, 2388672, -732160],
    [7415388, 5637357, 3628233, 198936],
  ],
  U: [
    [452439, -2798388, 0, 8682633],
    [604098, -3345408, 0, 9077994],
    [618464, -3365888, 0, 9084108],
    [617949, -3366036, 0, 9084771],
  ],
};
