// The clear-sky photolysis rates of the Master Chemical Mechanism v3.3.1 (mcm.york.ac.uk):
// J = l cos(χ)^m exp(−n / cos χ), at the zenith angle χ.

/** The MCM's number, l in 1/s, m, n, and the name that its KPP export has for the number. */
const PARAMETERS: readonly (readonly [number, number, number, number, string?])[] = [
  [1, 6.073e-5, 1.743, 0.474, "O3_O1D"],
  [2, 4.775e-4, 0.298, 0.08, "O3_O3P"],
  [3, 1.041e-5, 0.723, 0.279, "H2O2"],
  [4, 1.165e-2, 0.244, 0.267, "NO2"],
  [5, 2.485e-2, 0.168, 0.108, "NO3_NO"],
  [6, 1.747e-1, 0.155, 0.125, "NO3_NO2"],
  [7, 2.644e-3, 0.261, 0.288, "HONO"],
  [8, 9.312e-7, 1.23, 0.307, "HNO3"],
  [11, 4.642e-5, 0.762, 0.353, "HCHO_H"],
  [12, 6.853e-5, 0.477, 0.323, "HCHO_H2"],
  [13, 7.344e-6, 1.202, 0.417, "CH3CHO"],
  [14, 2.879e-5, 1.067, 0.358, "C2H5CHO"],
  [15, 2.792e-5, 0.805, 0.338, "C3H7CHO_HCO"],
  [16, 1.675e-5, 0.805, 0.338, "C3H7CHO_C2H4"],
  [17, 7.914e-5, 0.764, 0.364, "IPRCHO"],
  [18, 1.482e-6, 0.396, 0.298, "MACR_HCO"],
  [19, 1.482e-6, 0.396, 0.298, "MACR_H"],
  [20, 7.6e-4, 0.396, 0.298, "C5HPALD1"],
  [21, 7.992e-7, 1.578, 0.271, "CH3COCH3"],
  [22, 5.804e-6, 1.092, 0.377, "MEK"],
  [23, 2.4246e-6, 0.395, 0.296, "MVK_CO"],
  [24, 2.424e-6, 0.395, 0.296, "MVK_C2H3"],
  [31, 6.845e-5, 0.13, 0.201, "GLYOX_H2"],
  [32, 1.032e-5, 0.13, 0.201, "GLYOX_HCHO"],
  [33, 3.802e-5, 0.644, 0.312, "GLYOX_HCO"],
  [34, 1.537e-4, 0.17, 0.208, "MGLYOX"],
  [35, 3.326e-4, 0.148, 0.215, "BIACET"],
  [41, 7.649e-6, 0.682, 0.279, "CH3OOH"],
  [51, 1.588e-6, 1.154, 0.318, "CH3NO3"],
  [52, 1.907e-6, 1.244, 0.335, "C2H5NO3"],
  [53, 2.485e-6, 1.196, 0.328, "NC3H7NO3"],
  [54, 4.095e-6, 1.111, 0.316, "IC3H7NO3"],
  [55, 1.135e-5, 0.974, 0.309, "TC4H9NO3"],
  [56, 4.365e-5, 1.089, 0.323, "NOA"],
  [61, 7.537e-4, 0.499, 0.266],
];

/** At this cosine every rate is exactly 0 in double precision, so night needs no other formula. */
const LEAST_COSINE = "1e-4";
const COSINE = `max(cos(zenith), ${LEAST_COSINE})`;

/** The formula of each rate, under its number and its name. */
export const PHOTOLYSIS: Readonly<Record<string, string>> = Object.fromEntries(
  PARAMETERS.flatMap(([number, l, m, n, name]) =>
    (name ? [number, name] : [number]).map((index) => [
      `J_${index}`,
      `${l.toExponential()}*${COSINE}**${m}*exp(-${n}/${COSINE})`,
    ]),
  ),
);
