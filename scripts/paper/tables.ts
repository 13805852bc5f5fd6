// The paper's Tables 1 and 2: how fast the blended iteration converges.
import { blockStarter, FAMILY, gbdf, type Method } from "../../src/method/index.js";
import { COLUMNS, TABLE_DECIMALS, TABLES } from "./printed.js";
import { paragraph, table, type PagePart } from "../pages/markdown.js";

/** Enough to show why a value rounds otherwise than the printed one. */
const DECIMALS_OF_A_DIFFERENCE = 7;

const SYMBOLS = COLUMNS.map(({ symbol }) => symbol.replace("*", "\\*"));

const LEGEND = [
  ["γ", "`gamma`", "A step factorises I − hγJ. This is the γ that minimises ρ\\*"],
  ["ρ̃", "`nonstiffAmplification`", "ρ(q) ≈ ρ̃ \\|q\\| for small q"],
  ["ρ̃∞", "`stiffConvergence`", "ρ(q) ≈ ρ̃∞ / \\|q\\| for large q"],
  ["ρ\\*", "`maxAmplification`", "The largest ρ(q) in the left half-plane"],
];

function figuresOf(method: Method): string[] {
  return COLUMNS.map(({ field }) => method[field].toFixed(TABLE_DECIMALS));
}

function paperTable(choice: 1 | 2): string[] {
  const differences: string[] = [];
  const rows = TABLES[choice].map(({ k, r, auxiliary, figures }) => {
    const method = gbdf(k, r, r - auxiliary, choice);
    const cells = figuresOf(method).map((derived, i) => {
      const printed = figures[i].toFixed(TABLE_DECIMALS);
      if (derived === printed) return derived;
      const precise = method[COLUMNS[i].field].toFixed(DECIMALS_OF_A_DIFFERENCE);
      differences.push(`${SYMBOLS[i]} at k = ${k} is ${precise}, printed as ${printed}`);
      return `**${derived}**`;
    });
    return [k, r, auxiliary, ...cells];
  });
  const total = rows.length * COLUMNS.length;
  const same = total - differences.length;
  const remark = differences.length > 0 ? `In bold: ${differences.join("; ")}.` : "";
  return [
    `### Table ${choice}: choice ${choice}`,
    table(["k", "r", "r − ℓ", ...SYMBOLS], rows),
    paragraph(`${same} of the ${total} values are the same as the paper's. ${remark}`),
  ];
}

function starterTable(): string[] {
  const starters = FAMILY.map(({ k }) => blockStarter(k));
  const divergent = starters.find((starter) => starter.maxAmplification > 1);
  const remark = divergent
    ? `Of these orders, k = ${divergent.k} is the first whose iteration is not L-convergent.`
    : "";
  const rows = starters.map((starter) => [starter.k, ...figuresOf(starter)]);
  return [
    "### The starter",
    paragraph(`The first step has no old points to use. The paper takes it with the block GBDF of
      order k, \`blockStarter(k)\`, and prints no values for that method. ${remark}`),
    table(["k", ...SYMBOLS], rows),
  ];
}

export function tables(): PagePart {
  return {
    blocks: [
      "## The blended iteration",
      paragraph(`The blended iteration solves a step's equations with one factorisation of the
        model's size, whatever the number of stages. One iteration is called a sweep. On y′ = λy,
        with q = hλ, a sweep multiplies the error by ρ(q), so smaller values below mean faster
        convergence. The iteration is L-convergent when ρ\\* ≤ 1.`),
      table(["Symbol", "Field of a method", "Meaning"], LEGEND, 3),
      ...paperTable(1),
      ...paperTable(2),
      ...starterTable(),
    ],
  };
}
