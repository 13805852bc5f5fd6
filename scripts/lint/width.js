// Holds to Prettier's width what Prettier does not wrap: WGSL, C, and comments.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

const FOLDERS = ["src", "shaders", "bench", "scripts", "examples", "test"];
const UNFORMATTED = /\.(wgsl|c|h)$/;
const FORMATTED = /(?<!\.generated)\.[jt]s$/;
const COMMENT = /^\s*(\/\/|\/\*|\* )/;

const { printWidth } = JSON.parse(readFileSync(".prettierrc.json", "utf8"));

function check(file) {
  const checksEveryLine = UNFORMATTED.test(file);
  if (!checksEveryLine && !FORMATTED.test(file)) return;
  for (const [index, line] of readFileSync(file, "utf8").split(/\r?\n/).entries()) {
    const width = [...line].length;
    if (width <= printWidth || !(checksEveryLine || COMMENT.test(line))) continue;
    console.error(`${file}:${index + 1}: ${width} columns, and the limit is ${printWidth}.`);
    process.exitCode = 1;
  }
}

for (const folder of FOLDERS) {
  for (const file of readdirSync(folder, { recursive: true })) check(join(folder, file));
}
