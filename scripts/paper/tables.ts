import { blockStarter, FAMILY, gbdf, type Method } from "../../src/method/index.js";
import { COLUMNS, TABLE_DECIMALS, TABLES } from "./printed.js";
import { table, type Section } from "./section.js";

const escaped = (symbol: string): string => symbol.replace("*", "\\*");
const SYMBOLS = COLUMNS.map(({ symbol }) => escaped(symbol));
const figuresOf = (method: Method): string[] =>
  COLUMNS.map(({ field }) => method[field].toFixed(TABLE_DECIMALS));

function paperTable(choice: 1 | 2): string[] {
  const differences: string[] = [];
  const rows = TABLES[choice].map(({ k, r, auxiliary, figures }) => {
    const method = gbdf(k, r, r - auxiliary, choice);
    const cells = figuresOf(method).map((derived, i) => {
      const printed = figures[i].toFixed(TABLE_DECIMALS);
      if (derived === printed) return derived;
      differences.push(
        `${SYMBOLS[i]} at k = ${k} is ${method[COLUMNS[i].field].toFixed(7)}, printed as ${printed}`,
      );
      return `**${derived}**`;
    });
    return [k, r, auxiliary, ...cells];
  });
  const total = rows.length * COLUMNS.length;
  const remark = differences.length > 0 ? ` In bold: ${differences.join("; ")}.` : "";
  return [
    `### Table ${choice}: choice ${choice}`,
    table(["k", "r", "r − ℓ", ...SYMBOLS], rows),
    `${total - differences.length} of the ${total} values are the same as the paper's.${remark}`,
  ];
}

export function tables(): Section {
  const starters = FAMILY.map(({ k }) => blockStarter(k));
  const firstDivergent = starters.find((starter) => starter.maxAmplification > 1);
  return {
    blocks: [
      "## The blended iteration",
      "On y′ = λy, with q = hλ, a sweep multiplies the error by ρ(q). The iteration is L-convergent when ρ\\* ≤ 1.",
      [
        "| Symbol | Field of a method | Meaning |",
        "| --- | --- | --- |",
        "| γ | `gamma` | A step factorises I − hγJ. This is the γ that minimises ρ\\* |",
        "| ρ̃ | `nonstiffAmplification` | ρ(q) ≈ ρ̃ \\|q\\| for small q |",
        "| ρ̃∞ | `stiffConvergence` | ρ(q) ≈ ρ̃∞ / \\|q\\| for large q |",
        "| ρ\\* | `maxAmplification` | The largest ρ(q) in the left half-plane |",
      ].join("\n"),
      ...paperTable(1),
      ...paperTable(2),
      "### The starter",
      "The paper starts with the block GBDF of order k, `blockStarter(k)`, and gives no values for it." +
        (firstDivergent
          ? ` Of these orders, k = ${firstDivergent.k} is the first whose iteration is not L-convergent.`
          : ""),
      table(
        ["k", ...SYMBOLS],
        starters.map((starter) => [starter.k, ...figuresOf(starter)]),
      ),
    ],
  };
}
