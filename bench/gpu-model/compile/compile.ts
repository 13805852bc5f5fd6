// Compiles a kernel to the card's machine code with RADV, the Radeon driver of Mesa.
import { execFileSync } from "node:child_process";
import { CARD, LANES, type Needs } from "../card.js";
import { translate } from "./spirv.js";
import type { Tools } from "./tools.js";

export interface Compiled extends Needs {
  /** Vector registers that did not fit, and went to scratch. */
  readonly spills: number;
  /** Private memory outside the registers, for each invocation. */
  readonly scratchBytes: number;
  readonly instructions: number;
  /** The processor time that the driver took. */
  readonly seconds: number;
  /** The kernel before the choice of instructions, after it, and as machine code. */
  readonly listings: { readonly nir: string; readonly aco: string; readonly assembly: string };
}

function found(pattern: RegExp, text: string): string {
  const match = pattern.exec(text);
  if (!match) throw new Error(`The compiler's output has nothing like ${pattern}.`);
  return match[1];
}

function runDriver(spirv: string, { compiler, manifest }: Tools): string {
  const options = { maxBuffer: Infinity, stdio: "pipe" } as const;
  const flags = ["--target-env", "spv1.4", "-o", "-", "-"];
  const binary = execFileSync("spirv-as", flags, { ...options, input: spirv });
  const env = {
    VK_ICD_FILENAMES: manifest,
    NODEVICE_SELECT: "1",
    RADV_FORCE_FAMILY: CARD.chip,
    MESA_SHADER_CACHE_DISABLE: "true",
  };
  const entryPoint = found(/OpEntryPoint .*?"(.*?)"/, spirv);
  return execFileSync(compiler, [entryPoint], { ...options, input: binary, env }).toString();
}

export async function compile(wgsl: string, tools: Tools): Promise<Compiled> {
  const spirv = await translate(wgsl, tools);
  const output = runDriver(spirv, tools);
  const section = (title: string): string =>
    found(new RegExp(`@@ ${title}.*\n([^]*?)(\n@@ |$)`), output);
  const statistics = section("Statistics");
  const figure = (name: string): number =>
    Number(found(new RegExp(`^${name}=(.*)`, "m"), statistics));
  return {
    invocations: Number(found(/LocalSize (\d+) 1 1\n/, spirv)),
    registers: figure("VGPRs"),
    spills: figure("Spilled VGPRs"),
    scratchBytes: figure("Scratch size") / LANES,
    sharedBytes: figure("LDS size"),
    instructions: figure("Instructions"),
    seconds: figure("Seconds"),
    listings: { nir: section("NIR"), aco: section("ACO"), assembly: section("Assembly") },
  };
}
