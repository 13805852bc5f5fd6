#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError, show } from "../model/errors.js";
import { addBenchCommand } from "./bench.js";
import { addConvertCommand } from "./convert.js";
import { ExitStatus } from "./exit-status.js";
import { addInspectCommand } from "./inspect.js";
import { addMergeCommand } from "./merge.js";
import { addRunCommand } from "./run.js";
import { addSensitivityCommand } from "./sensitivity.js";
import { addStatusCommand } from "./status.js";
import { printMessage } from "./terminal.js";
import { version } from "./version.js";

function exitStatusOf(error: unknown): number {
  // Commander has printed its own message, or the help or the version that was asked for.
  if (error instanceof CommanderError)
    return error.exitCode === 0 ? ExitStatus.ok : ExitStatus.badInput;
  if (error instanceof InputError) {
    printMessage(`error: ${error.message}`);
    return ExitStatus.badInput;
  }
  const details = error instanceof Error ? error.stack : String(error);
  printMessage(`blendode stopped on an unexpected error:\n${details}`);
  return ExitStatus.crashed;
}

/** Commander would only count the words that are left over. */
function refuseSpareWords(command: Command): void {
  const spare = command.args.at(command.registeredArguments.length);
  if (spare === undefined) return;
  const hasLists = command.options.some(({ long }) => long === "--members" || long === "--vary");
  const advice = hasLists
    ? " A file needs its flag before it, and a list needs commas and no blanks."
    : "";
  const argument = command.registeredArguments[0].name();
  const given = show(command.args[0]);
  throw new InputError(
    command.name(),
    `${show(spare)} follows no flag, and the <${argument}> is already ${given}.${advice}`,
  );
}

process.on("uncaughtException", (error) => process.exit(exitStatusOf(error)));
// A reader that leaves early, as `head` does, is no fault. Results check their own writes.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

const program = new Command("blendode")
  .description("Solve large ensembles of stiff ODEs on the GPU, or on the CPU where there is none.")
  .version(version, "-V, --version", "print the version")
  .helpOption("-h, --help", "print this help")
  .helpCommand("help [command]", "print the help of a command")
  .addHelpText(
    "after",
    "\nTry:\n  blendode run robertson --save-at 1,1e3,1e5\n  blendode run --help",
  )
  .allowExcessArguments()
  .hook("preAction", (_, command) => refuseSpareWords(command))
  .exitOverride();
addRunCommand(program);
addSensitivityCommand(program);
addMergeCommand(program);
addStatusCommand(program);
addInspectCommand(program);
addConvertCommand(program);
addBenchCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitStatusOf(error);
}
