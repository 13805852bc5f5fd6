// Reads a mechanism from disk, with the reader for its format.
import { resolve } from "node:path";
import { readFacsimile } from "../model/facsimile/index.js";
import { readKpp } from "../model/kpp/index.js";
import type { MechanismModel } from "../model/mechanism/additions.js";
import type { MechanismResult } from "../model/mechanism/read.js";
import { readSbml } from "../model/sbml/index.js";

type Format = "kpp" | "facsimile" | "sbml";

/** The text is such as no line of JSON starts with. */
const SIGNS: readonly { format: Format; extension: RegExp; text: RegExp }[] = [
  { format: "sbml", extension: /\.(xml|sbml)$/i, text: /^\s*<(\?xml|!--|sbml)/ },
  {
    format: "kpp",
    extension: /\.(def|kpp|spc|eqn)$/i,
    text: /^[ \t]*#(include|model|defvar|equations)\b/im,
  },
  { format: "facsimile", extension: /\.fac$/i, text: /^[ \t]*%[^:\n]+:[^=\n]*=/m },
];

/** Nothing if the file is not a mechanism. */
export function formatOf(file: string, text = ""): Format | undefined {
  if (/\.(json|f|for|f\d\d)$/i.test(file)) return undefined;
  const byExtension = SIGNS.find(({ extension }) => extension.test(file));
  return (byExtension ?? SIGNS.find((signs) => signs.text.test(text)))?.format;
}

/** `read` gives the text of a file by its path, if there is one. */
export function readAnyMechanism(
  model: string | MechanismModel,
  read: (path: string) => string | undefined,
): MechanismResult {
  const paths = [typeof model === "string" ? model : model.mechanism].flat();
  const formats = paths.map((path) => typeof path === "string" && formatOf(path, read(path)));
  if (formats.includes("sbml")) return readSbml(model, read);
  if (formats.includes("facsimile")) return readFacsimile(model, read);
  const { KPP_HOME } = process.env;
  return readKpp(model, read, { kppHome: KPP_HOME && resolve(KPP_HOME) });
}
