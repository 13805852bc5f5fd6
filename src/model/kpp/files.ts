import { LIMITS } from "../limits.js";
import { MechanismError, type Excerpt, type Place } from "./excerpt.js";

/** The text of each file by its path, or a function that gives it, and `undefined` for a file that is not there. */
export type KppFiles = Readonly<Record<string, string>> | ((path: string) => string | undefined);

const ABSOLUTE = /^([a-z]:)?[/\\]/i;

/** One spelling for each file, so that a cycle of includes shows. */
function normalise(path: string): string {
  const steps: string[] = [];
  for (const step of path.split(/[/\\]/)) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== ".." && steps.at(-1) !== "")
      steps.pop();
    else if (step !== ".") steps.push(step);
  }
  return steps.join("/");
}

export function besideFile(file: string, name: string): string {
  return normalise(ABSOLUTE.test(name) ? name : `${file}/../${name}`);
}

/** Finds the files of one mechanism. */
export class Shelf {
  private characters = 0;
  private includes = 0;
  private first: string | undefined;

  constructor(private readonly files: KppFiles) {}

  open(path: string): Excerpt | undefined {
    const { files } = this;
    const file = normalise(path);
    const text =
      typeof files === "function"
        ? files(file)
        : files[[file, path].find((key) => Object.hasOwn(files, key)) ?? ""];
    if (typeof text !== "string") return undefined;
    this.first ??= file;
    if ((this.characters += text.length) > LIMITS.mechanismLength) {
      throw new MechanismError(
        { file, line: 1 },
        `with this file the mechanism has more than ${LIMITS.mechanismLength} characters, ` +
          "which is the limit. Export a subset of it.",
      );
    }
    return { file, line: 1, text: text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n") };
  }

  /** The first of `names` that is beside the file that asks for it, or else beside the first file, where KPP would be run. */
  find(names: readonly string[], from: Place): Excerpt | undefined {
    if (++this.includes > LIMITS.includes)
      throw new MechanismError(
        from,
        `the mechanism includes files more than ${LIMITS.includes} times, which is the limit. ` +
          "Join some of them.",
      );
    for (const path of new Set(
      [from.file, this.first ?? from.file].flatMap((file) =>
        names.map((name) => besideFile(file, name)),
      ),
    )) {
      const found = this.open(path);
      if (found) return found;
    }
    return undefined;
  }
}
