// A study's summaries and indices as tables.
import Papa from "papaparse";
import { meanInterval, quantileInterval, samplesBehind } from "../uq/intervals.js";
import { quantile } from "../uq/quantiles.js";
import type { Sensitivity, StudyResult, Summary } from "../uq/types.js";
import { asText } from "./column-names.js";
import { csvNumber } from "./csv-number.js";

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

const PERCENTILES = [1, 5, 25, 50, 75, 95, 99];

const INDEX_COLUMNS = {
  sobol: ["S1", "S1_conf", "ST", "ST_conf"],
  morris: ["mu", "mu_star", "sigma", "mu_star_conf"],
};

const QUANTILE_COLUMNS = PERCENTILES.map((percent) => `q${String(percent).padStart(2, "0")}`);

const INTERVAL_COLUMNS = ["mean", ...QUANTILE_COLUMNS].flatMap((name) => [
  `${name}_low`,
  `${name}_high`,
]);

const SUMMARY_COLUMNS = [
  "count",
  "missing",
  "mean",
  "variance",
  "min",
  ...QUANTILE_COLUMNS,
  "max",
  "q_error",
];

/** In the order of `SUMMARY_COLUMNS`. */
function summaryCells(summary: Summary): number[] {
  const { count, missing, mean, variance, min, max } = summary;
  const quantiles = PERCENTILES.map((percent) => quantile(summary, percent / 100));
  const values = quantiles.map(({ value }) => value);
  const largestError = Math.max(...quantiles.map(({ error }) => error));
  return [count, missing, mean, variance, min, ...values, max, largestError];
}

/** In the order of `INTERVAL_COLUMNS`. */
function intervalCells(summary: Summary, samples: number): number[] {
  const ofQuantiles = PERCENTILES.map((percent) =>
    quantileInterval(summary, percent / 100, samples),
  );
  return [meanInterval(summary, samples), ...ofQuantiles].flatMap(({ low, high }) => [low, high]);
}

export function summaryTable(
  { study, outputs, times, summaries }: StudyResult,
  withIntervals = false,
): Table {
  const rows = outputs.flatMap((output) =>
    summaries[output].map((summary, i) => [
      output,
      times[i],
      ...summaryCells(summary),
      ...(withIntervals ? intervalCells(summary, samplesBehind(study, summary)) : []),
    ]),
  );
  return {
    header: ["output", "t", ...SUMMARY_COLUMNS, ...(withIntervals ? INTERVAL_COLUMNS : [])],
    rows,
  };
}

export function indexTable({ method, indices }: Sensitivity): Table {
  const header = ["output", "t", "parameter", ...INDEX_COLUMNS[method]];
  return {
    header,
    rows: indices.map((index) => header.map((column) => index[column as keyof typeof index])),
  };
}

function csvCell(cell: string | number): string {
  return typeof cell === "string" ? asText(cell) : csvNumber(cell);
}

export function tableCsv({ header, rows }: Table): string {
  const cells = rows.map((row) => row.map(csvCell));
  return `${Papa.unparse([header, ...cells], { newline: "\n" })}\n`;
}
