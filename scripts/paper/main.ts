// `npm run paper`: writes docs/paper.md and its figures.
import { fileURLToPath } from "node:url";
import { introduction } from "./introduction.js";
import { loci } from "./loci.js";
import { matrices } from "./matrices.js";
import { assemblePage, writeFiles } from "../pages/markdown.js";
import { tables } from "./tables.js";
import { workPrecision } from "./work/diagrams.js";

const DOCS = fileURLToPath(new URL("../../docs", import.meta.url));

const parts = [introduction(), tables(), matrices(), loci(), await workPrecision()];
const files = assemblePage("paper.md", parts);
writeFiles(DOCS, files);
for (const path of Object.keys(files)) console.log(`wrote docs/${path}`);
