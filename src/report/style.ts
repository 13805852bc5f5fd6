// The report's style sheet.
import { COLOUR } from "./figure.js";
import { Markup } from "./html.js";

/** The declarations of each selector. */
const RULES = {
  body: [
    "margin: 0 auto",
    "padding: 2.5rem 1.5rem",
    "max-width: 64rem",
    "font: 15px/1.5 system-ui, sans-serif",
    "color: #1c2730",
    "background: white",
    "overflow-wrap: anywhere",
  ],
  h1: ["margin: 0", "font-size: 1.9rem", "line-height: 1.2"],
  h2: [
    "margin: 2.4rem 0 0.5rem",
    "padding-top: 1rem",
    "border-top: 1px solid #dde2e6",
    "font-size: 1.2rem",
  ],
  p: ["margin: 0.4rem 0"],
  ".lead, footer, dt": ["color: #55626d"],
  ".lead": ["max-width: 48rem"],
  ".verdict": [
    "margin-top: 0.8rem",
    "padding: 0.55rem 0.9rem",
    "border-left: 4px solid #009e73",
    "background: #edf8f4",
  ],
  ".verdict.alarm": [`border-color: ${COLOUR.alarm}`, "background: #fdf1e8"],
  ".gallery": [
    "display: grid",
    "grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr))",
    "gap: 1.2rem 2rem",
    "margin-top: 1rem",
  ],
  figure: ["max-width: 38rem", "margin: 0", "break-inside: avoid"],
  figcaption: ["font-weight: 600"],
  "figure svg": ["width: 100%", "height: auto"],
  ".legend": ["font-size: 0.87rem"],
  ".legend span": ["margin-right: 1.2rem", "display: inline-block"],
  ".legend i": [
    "display: inline-block",
    "width: 0.8rem",
    "height: 0.8rem",
    "margin-right: 0.35rem",
    "vertical-align: -0.08rem",
    "print-color-adjust: exact",
  ],
  ".scroll": ["overflow-x: auto"],
  table: [
    "width: 100%",
    "border-collapse: collapse",
    "font-variant-numeric: tabular-nums",
    "font-size: 0.92rem",
  ],
  "th, td": [
    "padding: 0.3rem 0.6rem",
    "border-bottom: 1px solid #e9edf0",
    "text-align: right",
    "white-space: nowrap",
  ],
  "th:first-child": ["padding-left: 0", "text-align: left"],
  "thead th": [
    "color: #55626d",
    "font-weight: 500",
    "white-space: normal",
    "overflow-wrap: normal",
  ],
  dl: [
    "display: grid",
    "grid-template-columns: 7rem 1fr",
    "gap: 0.35rem 1rem",
    "margin: 0.6rem 0 1rem",
  ],
  "dd, dd p": ["margin: 0"],
  "dd p + p": ["margin-top: 0.2rem"],
  code: ["font-size: 0.92em"],
  footer: ["margin-top: 2.5rem", "font-size: 0.85rem"],
};

const lines = Object.entries(RULES).map(
  ([selector, declarations]) => `${selector} { ${declarations.join("; ")}; }`,
);

export const STYLE = new Markup(`\n${lines.join("\n")}\n`);
