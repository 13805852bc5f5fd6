import type { AssignedState } from "../../../model/system/event-programs.js";
import {
  TERM,
  type Batch,
  type BatchSettings,
  type ConstantsPart,
  type Plan,
  type Report,
  type Start,
} from "../../interface.js";
import { INTERPOLATED, ONE_STATE, REPORT, REWOUND, WORD } from "../code/round-format.js";
import { CommandWriter } from "./command-writer.js";
import { Deliveries } from "./deliveries.js";
import { Dispatcher } from "./dispatcher.js";
import { classified, DeviceFault, mapForReading, Refusal } from "./faults.js";
import type { Reports } from "./reports.js";
import { GpuStreaks } from "./streaks.js";
import type { Workspace } from "./workspace.js";

/** Throws unless the round with this stamp was run, and to its end. */
function checkSeal(seal: number, stamp: number): void {
  if (seal === ~stamp >>> 0) throw Refusal.ofLongLoops();
  // An invalid submission is dropped whole, and would leave the last round's reports there.
  if (seal !== stamp) throw new DeviceFault("lost", "a submission was not carried out");
}

/** The GPU back end. A round has one readback, and states stay on the device. */
export class GpuBatch implements Batch {
  readonly slots: number;
  readonly streaks: GpuStreaks | undefined;
  private readonly commands: CommandWriter;
  private readonly deliveries = new Deliveries();
  private readonly reports: Reports;
  /** The position of this batch's first report, among those of all batches. */
  private readonly firstReport: number;
  private readonly dispatcher: Dispatcher;
  /** It gets the reports, the outputs, the round's seal, and then any streaks. */
  private readonly readback: GPUBuffer;

  constructor(
    private readonly workspace: Workspace,
    index: number,
    settings: BatchSettings,
    /** With this, saved values go here and are not read back. */
    private readonly kept?: GPUBuffer,
  ) {
    const { slots, streaks } = workspace.capacity;
    const keeps = kept !== undefined;
    this.slots = slots;
    this.commands = new CommandWriter(workspace, settings, keeps);
    this.streaks =
      streaks && new GpuStreaks(streaks, workspace, this.commands, this.deliveries, keeps);
    this.reports = workspace.reports;
    this.firstReport = index * slots;
    this.dispatcher = new Dispatcher(workspace, kept);
    this.readback = workspace.readbacks[index];
  }

  load(slot: number, start: Start, terms?: Float64Array): void {
    this.commands.loadStart(slot, start, terms);
  }

  setConstants(slot: number, constants: Float64Array, part: ConstantsPart): void {
    this.commands.loadConstants(slot, constants, part);
  }

  output(slot: number, plan: Plan, values: Float64Array, offset: number): boolean {
    if (!this.#hasRoomFor(1)) return false;
    const { sampled } = this.workspace.capacity;
    const offsetOnDevice = this.kept ? offset : this.deliveries.add(values, offset, sampled);
    this.commands.request(slot, plan, INTERPOLATED, offsetOnDevice);
    return true;
  }

  readTerms(
    slot: number,
    plan: Plan,
    degree: number,
    values: Float64Array,
    offset: number,
  ): boolean {
    const count = TERM.differences + degree;
    if (!this.#hasRoomFor(count)) return false;
    const { sampled } = this.workspace.capacity;
    for (let term = 0; term < count; term++) {
      const offsetOnDevice = this.deliveries.add(values, offset + term * sampled, sampled);
      this.commands.request(slot, plan, term, offsetOnDevice, 0);
    }
    return true;
  }

  rewind(slot: number, plan: Plan): boolean {
    if (!this.#hasRoomFor(1)) return false;
    this.commands.request(slot, plan, REWOUND, 0);
    return true;
  }

  readStates(slot: number, plan: Plan, states: Uint32Array, values: Float64Array): boolean {
    if (!this.#hasRoomFor(states.length)) return false;
    for (const [i, state] of states.entries())
      this.commands.request(slot, plan, ONE_STATE.read + state, this.deliveries.add(values, i, 1));
    return true;
  }

  writeStates(
    slot: number,
    plan: Plan,
    states: readonly AssignedState[],
    values: Float64Array,
  ): boolean {
    if (!this.#hasRoomFor(states.length)) return false;
    for (const [i, { state, isReplaced }] of states.entries()) {
      const term = (isReplaced ? ONE_STATE.replaced : ONE_STATE.changed) + state;
      if (!Number.isNaN(values[i])) this.commands.request(slot, plan, term, 0, values[i]);
    }
    return true;
  }

  plan(slot: number, plan: Plan): void {
    const position = this.commands.plan(slot, plan);
    this.reports.expect(slot, this.firstReport + position);
  }

  async attempt(): Promise<void> {
    const { commands, streaks, readback, workspace } = this;
    const stamp = workspace.nextStamp();
    const { watchedWords } = workspace.sources.layout;
    const sealAt = commands.attempts * (REPORT.end + watchedWords) + this.deliveries.words;
    const streaksAt = sealAt + 1;
    const streakWords = streaks?.wordCount ?? 0;
    try {
      commands.upload(stamp, sealAt);
      streaks?.upload();
      this.dispatcher.submit(commands, 1 + (streaks?.longest ?? 0), sealAt, (encoder) => {
        encoder.copyBufferToBuffer(workspace.buffers.results, 0, readback, 0, streaksAt * WORD);
        streaks?.copyTo(encoder, readback, streaksAt);
      });
      const bytes = (streaksAt + streakWords) * WORD;
      const mapped = await mapForReading(workspace.device, readback, bytes);
      checkSeal(new Uint32Array(mapped)[sealAt], stamp);
      this.#receive(mapped, new Uint32Array(mapped, streaksAt * WORD, streakWords));
      readback.unmap();
      commands.clear();
    } catch (error) {
      throw classified(error);
    }
  }

  report(slot: number): Report {
    return this.reports.of(slot);
  }

  readWatched(slot: number, degree: number, terms: Float64Array): void {
    this.reports.readWatched(slot, degree, terms);
  }

  #hasRoomFor(requests: number): boolean {
    return this.commands.requests + requests <= this.workspace.capacity.outputs;
  }

  #receive(results: ArrayBuffer, streaks: Uint32Array): void {
    const { attempts } = this.commands;
    const { watchedWords } = this.workspace.sources.layout;
    const words = new Uint32Array(results, 0, attempts * REPORT.end);
    const watched = new Float32Array(results, words.byteLength, attempts * watchedWords);
    this.reports.store(this.firstReport, words, watched, streaks);
    this.streaks?.receive(streaks);
    this.deliveries.deliver(new Float32Array(results, words.byteLength + watched.byteLength));
  }
}
