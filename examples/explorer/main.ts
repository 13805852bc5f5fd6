// Wires the controls to the solver: any change starts a new run, which cancels the one before.
import { createSolver, type Model, type SolveOptions, type Solver } from "blendode";
import { timesOf } from "./axes.js";
import { downloadCsv } from "./csv.js";
import { find, say } from "./dom.js";
import { Editor } from "./editor.js";
import { showFacts } from "./facts.js";
import { presetFrom } from "./open-file.js";
import { Picture } from "./picture.js";
import { PRESETS } from "./presets.js";
import { clearRace, race } from "./race.js";
import { Ranges, type Sample } from "./ranges.js";
import { Sweep } from "./sweep.js";

/** Members in a chunk: enough to keep a back end busy, and so few that the first comes soon. */
const CHUNK = { hardware: 4096, other: 256 };
/** An edit that makes a model chatter or blow up should end in a message soon. */
const MOST_STEPS = 5000;

const preset = find("preset", HTMLSelectElement);
const file = find("file", HTMLInputElement);
const state = find("state", HTMLSelectElement);
const members = find("members", HTMLSelectElement);
const backend = find("backend", HTMLSelectElement);
const axis = find("axis", HTMLSelectElement);
const download = find("download", HTMLButtonElement);
const startRace = find("start-race", HTMLButtonElement);
const gpuChoice = backend.options[0];
const end = find("end", HTMLInputElement);
const progress = find("progress", HTMLProgressElement);

const adapter = await navigator.gpu
  ?.requestAdapter({ powerPreference: "high-performance" })
  .catch(() => null);
const device = await adapter?.requestDevice({ label: "explorer" }).catch(() => undefined);
const picture = new Picture(device);
const ranges = new Ranges(() => void refresh());
const editor = new Editor(useModel);
const presets = [...PRESETS];
let states: readonly string[] = [];
let solver: Solver | undefined;
let latest: Sweep | undefined;

function optionsFor(sample: Sample): SolveOptions {
  return {
    span: [0, end.valueAsNumber],
    members: sample.members,
    set: sample.set,
    atol: presets[preset.selectedIndex].atol,
  };
}

/** A run that a newer one has replaced is no failure. */
function report(error: unknown): void {
  if (error instanceof Error && error.name === "AbortError") return;
  say("status", error instanceof Error ? error.message : String(error));
}

async function refresh(): Promise<void> {
  if (!solver) return;
  if (!(end.valueAsNumber > 0)) {
    say("status", "The end time must be a positive number.");
    return;
  }
  const timeAxis = { end: end.valueAsNumber, log: axis.value === "log" };
  const sweep = new Sweep(state.value, timeAxis, ranges.sample(Number(members.value)));
  latest = sweep;
  const onGpu = backend.value === "gpu";
  download.disabled = true;
  startRace.disabled = true;
  progress.value = 0;
  if (!gpuChoice.disabled) clearRace();
  try {
    const chunks = solver.chunks({
      ...optionsFor(sweep.sample),
      saveAt: timesOf(sweep.axis),
      outputs: { [sweep.state]: sweep.state },
      backend: onGpu ? "gpu" : "cpu",
      // Only states can stay on the GPU.
      keep: states.includes(sweep.state) ? "gpu" : "cpu",
      chunkSize: onGpu && !adapter?.info.isFallbackAdapter ? CHUNK.hardware : CHUNK.other,
      onProgress({ fraction, phase }) {
        progress.value = fraction;
        if (sweep.parts.length === 0)
          say("status", phase === "compiling" ? "Compiling the model…" : "Solving…");
      },
    });
    for await (const result of chunks) {
      await sweep.add(result);
      if (sweep !== latest) return;
      picture.show(sweep);
      showFacts(sweep);
    }
    download.disabled = false;
    startRace.disabled = gpuChoice.disabled;
  } catch (error) {
    report(error);
  } finally {
    if (picture.sweep !== sweep) sweep.destroy();
  }
}

function useModel(model: Model): void {
  solver?.dispose();
  solver = createSolver(model, { device, maxSteps: MOST_STEPS, cancelPrevious: true });
  states = model.states;
  const { outputs = states, warnings = [], span: [start] = [0] } = model.spec;
  const ofStart = start === 0 ? [] : [`The explorer starts at t = 0, but the model at ${start}.`];
  const shown = state.value;
  state.replaceChildren(...outputs.map((name) => new Option(name, name, false, name === shown)));
  say("warnings", [...warnings, ...ofStart].join("\n"));
  ranges.show(model);
  void refresh();
}

function usePreset(): void {
  const chosen = presets[preset.selectedIndex];
  say("file-fault", "");
  state.replaceChildren(new Option(chosen.state));
  end.valueAsNumber = chosen.end;
  axis.value = chosen.axis;
  ranges.reset(chosen);
  editor.show(chosen.text);
}

async function openFile(): Promise<void> {
  const [chosen] = file.files ?? [];
  if (!chosen) return;
  // So that the same file, once mended, can be chosen again.
  file.value = "";
  try {
    presets.push(await presetFrom(chosen));
  } catch (error) {
    say("file-fault", error instanceof Error ? error.message : String(error));
    return;
  }
  preset.append(new Option(chosen.name, chosen.name, false, true));
  usePreset();
}

function doWithoutGpu(reason: string): void {
  backend.value = "cpu";
  gpuChoice.disabled = true;
  say("gpu-time", reason);
}

preset.append(...PRESETS.map(({ title }) => new Option(title)));
preset.addEventListener("change", usePreset);
find("open", HTMLButtonElement).addEventListener("click", () => file.click());
file.addEventListener("change", openFile);
for (const control of [state, members, backend, axis, end])
  control.addEventListener("change", refresh);
download.addEventListener("click", () => {
  if (picture.sweep) downloadCsv(picture.sweep).catch(report);
});
startRace.addEventListener("click", () => {
  if (solver && latest) race(solver, optionsFor(latest.sample)).catch(report);
});
if (!device) doWithoutGpu("no WebGPU in this browser");
void device?.lost.then(() => {
  doWithoutGpu("the device was lost");
  return refresh();
});
usePreset();
