import { LIMITS } from "../limits.js";
import { MechanismError, type Excerpt, type Place } from "./excerpt.js";

/**
 * The text of each file by its path, or a function that gives it, and `undefined` for a file that
 * is not there.
 */
export type MechanismFiles =
  Readonly<Record<string, string>> | ((path: string) => string | undefined);

const ABSOLUTE = /^([a-z]:)?[/\\]/i;

/** One spelling for each file, so that a cycle of includes shows. */
function normalise(path: string): string {
  const segments: string[] = [];
  for (const segment of path.split(/[/\\]/)) {
    const last = segments.at(-1);
    const canGoUp = last !== undefined && last !== ".." && last !== "";
    if (segment === ".." && canGoUp) segments.pop();
    else if (segment !== ".") segments.push(segment);
  }
  return segments.join("/");
}

function besideFile(file: string, name: string): string {
  return normalise(ABSOLUTE.test(name) ? name : `${file}/../${name}`);
}

/** Finds the files of one mechanism. */
export class FileFinder {
  private characters = 0;
  private includes = 0;
  private first: string | undefined;

  /** `libraries` are further folders to search, relative to the first file unless absolute. */
  constructor(
    private readonly files: MechanismFiles,
    private readonly libraries: readonly string[] = [],
  ) {}

  open(path: string): Excerpt | undefined {
    const file = normalise(path);
    const text = this.#textOf(file, path);
    if (typeof text !== "string") return undefined;
    this.first ??= file;
    this.characters += text.length;
    if (this.characters > LIMITS.mechanismLength) {
      throw new MechanismError(
        { file, line: 1 },
        `with this file the mechanism has more than ${LIMITS.mechanismLength} characters, ` +
          "which is the limit. Export a subset of it.",
      );
    }
    return { file, line: 1, text: text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n") };
  }

  /**
   * The first of `names` that is beside the file that asks for it, or else beside the first file,
   * where KPP would be run, or else in a library.
   */
  find(names: readonly string[], from: Place): Excerpt | undefined {
    this.includes++;
    if (this.includes > LIMITS.includes)
      throw new MechanismError(
        from,
        `the mechanism includes files more than ${LIMITS.includes} times, which is the limit. ` +
          "Join some of them.",
      );
    const first = this.first ?? from.file;
    const inLibraries = this.libraries.map((folder) => `${besideFile(first, folder)}/any`);
    const neighbours = [from.file, first, ...inLibraries];
    const paths = neighbours.flatMap((file) => names.map((name) => besideFile(file, name)));
    for (const path of new Set(paths)) {
      const found = this.open(path);
      if (found) return found;
    }
    return undefined;
  }

  /** A table may have a file under its path as it was written. */
  #textOf(normalised: string, written: string): string | undefined {
    const { files } = this;
    if (typeof files === "function") return files(normalised);
    const key = [normalised, written].find((path) => Object.hasOwn(files, path));
    return key === undefined ? undefined : files[key];
  }
}
