import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import {
  TERM,
  type Batch,
  type BatchSettings,
  type ConstantsPart,
  type Plan,
  type Report,
  type Start,
} from "../../interface.js";
import { INTERPOLATED, REPORT, REWOUND, ROUND, WORD } from "../code/round-format.js";
import { KERNELS, type Kernel } from "../code/source.js";
import { CommandWriter } from "./command-writer.js";
import { Deliveries } from "./deliveries.js";
import { classified, DeviceFault, mapForReading, Refusal } from "./faults.js";
import type { Reports } from "./reports.js";
import type { Workspace } from "./workspace.js";

const LABEL = "blendode round";

/** Throws unless the round with this stamp was run, and to its end. */
function checkSeal(seal: number, stamp: number): void {
  if (seal === ~stamp >>> 0) throw Refusal.ofLongLoops();
  // An invalid submission is dropped whole, and would leave the last round's reports there.
  if (seal !== stamp) throw new DeviceFault("lost", "a submission was not carried out");
}

/** The GPU back end. A round is one submission and one readback, and states stay on the device. */
export class GpuBatch implements Batch {
  readonly slots: number;
  private readonly commands: CommandWriter;
  private readonly deliveries: Deliveries;
  private readonly reports: Reports;
  /** The position of this batch's first report, among those of all batches. */
  private readonly firstReport: number;
  private readonly bindGroup: GPUBindGroup;
  /** It gets the reports, then the outputs, and then the round's seal. */
  private readonly readback: GPUBuffer;

  constructor(
    private readonly workspace: Workspace,
    index: number,
    settings: BatchSettings,
    /** With this, saved values go here and are not read back. */
    private readonly kept?: GPUBuffer,
  ) {
    const { slots, outputs, sampled } = workspace.capacity;
    this.slots = slots;
    this.commands = new CommandWriter(workspace, settings, kept !== undefined);
    this.deliveries = new Deliveries(outputs, sampled);
    this.reports = workspace.reports;
    this.firstReport = index * slots;
    this.bindGroup = workspace.bindGroup(kept);
    this.readback = workspace.readbacks[index];
  }

  load(slot: number, start: Start, terms?: Float64Array): void {
    this.commands.loadStart(slot, start, terms);
  }

  setConstants(slot: number, constants: Float64Array, part: ConstantsPart): void {
    this.commands.loadConstants(slot, constants, part);
  }

  output(slot: number, plan: Plan, values: Float64Array, offset: number): boolean {
    if (!this.hasRoomFor(1)) return false;
    const offsetOnDevice = this.kept ? offset : this.deliveries.add(values, offset);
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
    if (!this.hasRoomFor(count)) return false;
    const { sampled } = this.workspace.capacity;
    for (let term = 0; term < count; term++) {
      const offsetOnDevice = this.deliveries.add(values, offset + term * sampled);
      this.commands.request(slot, plan, term, offsetOnDevice);
    }
    return true;
  }

  rewind(slot: number, plan: Plan): boolean {
    if (!this.hasRoomFor(1)) return false;
    this.commands.request(slot, plan, REWOUND, 0);
    return true;
  }

  plan(slot: number, plan: Plan): void {
    const position = this.commands.plan(slot, plan);
    this.reports.expect(slot, this.firstReport + position);
  }

  async attempt(): Promise<void> {
    const { commands, readback } = this;
    const stamp = this.workspace.nextStamp();
    const { watchedWords } = this.workspace.sources.layout;
    const resultWords = commands.attempts * (REPORT.end + watchedWords) + this.deliveries.words;
    try {
      commands.upload(stamp, resultWords);
      this.submit(resultWords);
      const mapped = await mapForReading(this.workspace.device, readback, (resultWords + 1) * WORD);
      checkSeal(new Uint32Array(mapped)[resultWords], stamp);
      this.receive(mapped);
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

  private hasRoomFor(requests: number): boolean {
    return this.commands.requests + requests <= this.workspace.capacity.outputs;
  }

  private workgroups(kernel: Kernel): number {
    const { attempts, requests, loads } = this.commands;
    if (kernel === "output") return Math.ceil(requests / KERNEL_SHAPE.wave);
    if (kernel === "load") return Math.ceil(loads / KERNEL_SHAPE.wave);
    return Math.ceil(attempts / this.workspace.sources.shapes.teams[kernel].teams);
  }

  private submit(resultWords: number): void {
    const { device, buffers, pipelines } = this.workspace;
    const encoder = device.createCommandEncoder({ label: LABEL });
    const bytes = resultWords * WORD;
    encoder.copyBufferToBuffer(buffers.commands, ROUND.stamp * WORD, buffers.results, bytes, WORD);
    const pass = encoder.beginComputePass({ label: LABEL });
    pass.setBindGroup(0, this.bindGroup);
    for (const kernel of KERNELS) {
      const workgroups = this.workgroups(kernel);
      if (workgroups === 0) continue;
      pass.setPipeline(pipelines[kernel]);
      pass.dispatchWorkgroups(workgroups);
    }
    pass.end();
    encoder.copyBufferToBuffer(buffers.results, 0, this.readback, 0, bytes + WORD);
    device.queue.submit([encoder.finish({ label: LABEL })]);
  }

  private receive(results: ArrayBuffer): void {
    const { attempts } = this.commands;
    const { watchedWords } = this.workspace.sources.layout;
    const words = new Uint32Array(results, 0, attempts * REPORT.end);
    const watched = new Float32Array(results, words.byteLength, attempts * watchedWords);
    this.reports.store(this.firstReport, words, watched);
    this.deliveries.deliver(new Float32Array(results, words.byteLength + watched.byteLength));
  }
}
