import {
  Report,
  TERM,
  type Batch,
  type BatchSettings,
  type ConstantsPart,
  type Plan,
  type Ending,
} from "../../interface.js";
import { DeviceFault } from "./faults.js";
import { MapMode } from "./flags.js";
import {
  INTERPOLATED,
  LOAD,
  LOAD_KIND,
  PLAN,
  REPORT,
  REQUEST,
  ROUND,
  WORD,
  WORKGROUP,
  type Layout,
} from "../code/layout.js";
import { KERNELS } from "../code/source.js";
import { ordersLayout, startWords, type Workspace } from "./workspace.js";

/** The GPU back end: a round is one submission and one readback, and states never leave the device. */
export class GpuBatch implements Batch {
  readonly slots: number;
  private readonly layout: Layout;
  private readonly regions: ReturnType<typeof ordersLayout>;
  /** The round's orders, as integers and as f32. */
  private readonly words: Uint32Array<ArrayBuffer>;
  private readonly numbers: Float32Array;
  private readonly reportWords: Uint32Array;
  private readonly reportNumbers: Float32Array;
  private readonly last = new Report();

  /**
   * Attempts with one group of stages fill the plans from the front, and the others from the back, so that the
   * invocations of a subgroup do equal work. Their reports are put at the same two ends.
   */
  private front = 0;
  private back = 0;

  private outputs = 0;
  /** The requests whose answers are read back, and where each goes. */
  private deliveries = 0;
  private readonly targets: Float64Array[];
  private readonly targetOffsets: Uint32Array;

  private loads = 0;
  private loadedWords = 0;
  /** For each kind, the slot of the last load and the place of its words. A second load for that slot replaces it. */
  private readonly loadedSlot = new Int32Array(LOAD_KIND.end).fill(-1);
  private readonly loadedAt = new Int32Array(LOAD_KIND.end);
  private readonly bindGroup: GPUBindGroup;

  constructor(
    private readonly workspace: Workspace,
    private readonly index: number,
    settings: BatchSettings,
    /** With this, dense output goes here and is not read back. */
    private readonly kept?: GPUBuffer,
  ) {
    const { capacity, sources } = workspace;
    this.layout = sources.layout;
    this.slots = capacity.slots;
    this.regions = ordersLayout(this.layout, capacity);
    this.words = new Uint32Array(this.regions.end);
    this.numbers = new Float32Array(this.words.buffer);
    this.reportWords = workspace.reports;
    this.reportNumbers = new Float32Array(this.reportWords.buffer);
    this.targets = new Array<Float64Array>(capacity.outputs).fill(new Float64Array(0));
    this.targetOffsets = new Uint32Array(capacity.outputs);
    this.bindGroup = workspace.bindGroup(kept);
    this.numbers[ROUND.rtol] = settings.rtol;
    this.words[ROUND.persistent] = settings.persistent ? 1 : 0;
    this.words[ROUND.keeps] = kept ? 1 : 0;
    this.words[ROUND.sampled] = capacity.sampled;
    for (const region of ["outputsAt", "sampledAt", "loadsAt", "wordsAt"] as const)
      this.words[ROUND[region]] = this.regions[region];
    workspace.device.queue.writeBuffer(
      workspace.buffers.orders,
      this.regions.sampledAt * WORD,
      Uint32Array.from(settings.sampled),
    );
  }

  load(slot: number, y: Float64Array, atol: Float64Array, terms?: Float64Array): void {
    const { numbers, layout } = this;
    const at = this.reserve(
      slot,
      LOAD_KIND.start,
      layout.state.atol,
      startWords(layout, this.workspace.capacity.resumes),
    );
    const bank = at + y.length;
    for (let i = 0; i < y.length; i++) {
      numbers[at + i] = atol[i];
      numbers[bank + layout.bank.y + 2 * i] = y[i];
      numbers[bank + layout.bank.y + 2 * i + 1] = y[i] - Math.fround(y[i]);
      numbers[bank + layout.bank.drift + i] = terms ? terms[TERM.drift * y.length + i] : 0;
      numbers[bank + layout.bank.truncation + i] = 0;
      for (let j = 0; terms && j < layout.highestOrder; j++) {
        const difference = terms[(TERM.differences + j) * y.length + i];
        const to =
          bank + layout.bank.differences + (i * layout.highestOrder + j) * layout.realWords;
        numbers[to] = difference;
        if (layout.realWords === 2) numbers[to + 1] = difference - Math.fround(difference);
      }
    }
  }

  setConstants(slot: number, constants: Float64Array, part: ConstantsPart): void {
    const { numbers, layout } = this;
    const { indices, first, length } = layout.constantRuns[part];
    if (length === 0) return;
    for (
      let n = 0, at = this.reserve(slot, LOAD_KIND[part], layout.state.constants + first, length);
      n < indices.length;
      n++
    ) {
      const value = constants[indices[n]];
      numbers[at++] = value;
      if (layout.constantWords[indices[n]] === 2) numbers[at++] = value - Math.fround(value) || 0;
    }
  }

  output(slot: number, plan: Plan, values: Float64Array, offset: number): boolean {
    if (this.outputs === this.targets.length) return false;
    const at = this.request(slot, plan, INTERPOLATED, values, offset);
    this.numbers[at + REQUEST.x] = plan.outputAt;
    this.numbers[at + REQUEST.x + 1] = plan.outputAt - Math.fround(plan.outputAt);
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
    if (this.outputs + count > this.targets.length) return false;
    for (let term = 0; term < count; term++)
      this.request(slot, plan, term, values, offset + term * this.workspace.capacity.sampled);
    return true;
  }

  plan(slot: number, plan: Plan): void {
    const { numbers } = this;
    const { h, ratio, from, to } = plan;
    const position = plan.scheme.evaluated <= 4 ? this.front++ : this.slots - ++this.back;
    this.workspace.reportAt[slot] = (this.index * this.slots + position) * REPORT.end;
    const at = ROUND.end + position * PLAN.end;
    this.address(at, slot, plan);
    numbers[at + PLAN.h] = h;
    numbers[at + PLAN.h + 1] = h - Math.fround(h);
    numbers[at + PLAN.ratio] = ratio;
    numbers[at + PLAN.ratio + 1] = ratio - Math.fround(ratio);
    numbers[at + PLAN.from] = from;
    numbers[at + PLAN.from + 1] = from - Math.fround(from);
    numbers[at + PLAN.to] = to;
    numbers[at + PLAN.to + 1] = to - Math.fround(to);
    numbers[at + PLAN.expectedRate] = plan.expectedRate;
    this.words[at + PLAN.seed] = plan.attempts;
  }

  async attempt(): Promise<void> {
    const readback = this.workspace.readbacks[this.index];
    const { front, back, deliveries } = this;
    const attempts = front + back;
    const stamp = (this.words[ROUND.stamp] = ++this.workspace.stamp >>> 0);
    const reportWords = attempts * REPORT.end;
    const words = reportWords + deliveries * 2 * this.workspace.capacity.sampled;
    try {
      this.upload(attempts);
      this.submit(attempts, readback, words * WORD);
      this.clear();
      await readback.mapAsync(MapMode.READ, 0, (words + 1) * WORD);
      const mapped = readback.getMappedRange(0, (words + 1) * WORD);
      const read = new Uint32Array(mapped);
      // An invalid submission is dropped whole, and would leave the last round's reports to be believed.
      if (read[words] !== stamp) throw new Error("a submission was not carried out");
      this.reportWords.set(
        read.subarray(0, front * REPORT.end),
        this.index * this.slots * REPORT.end,
      );
      this.reportWords.set(
        read.subarray(front * REPORT.end, reportWords),
        ((this.index + 1) * this.slots - back) * REPORT.end,
      );
      this.deliver(new Float32Array(mapped, reportWords * WORD), deliveries);
      readback.unmap();
    } catch (error) {
      throw new DeviceFault("lost", error instanceof Error ? error.message : String(error));
    }
  }

  report(slot: number): Report {
    const { last, reportNumbers: numbers } = this;
    const at = this.workspace.reportAt[slot];
    last.ending = this.reportWords[at + REPORT.ending] as Ending;
    last.sweeps = this.reportWords[at + REPORT.sweeps];
    last.rate = numbers[at + REPORT.rate];
    last.error = numbers[at + REPORT.error];
    last.highDifference = numbers[at + REPORT.rough];
    last.lowDifference = last.startStiffness = numbers[at + REPORT.lower];
    last.startSpeed = numbers[at + REPORT.speed];
    last.pivotGrowth = numbers[at + REPORT.growth];
    last.pivotCancellation = numbers[at + REPORT.cancellation];
    last.roundingError = numbers[at + REPORT.noise];
    return last;
  }

  private address(at: number, slot: number, { bank, history, scheme }: Plan): void {
    this.words[at + PLAN.slot] = slot;
    this.words[at + PLAN.packed] = bank | (history.index << 8) | (scheme.index << 16);
  }

  /** Gives the request's place in the orders. */
  private request(
    slot: number,
    plan: Plan,
    term: number,
    values: Float64Array,
    offset: number,
  ): number {
    const at = this.regions.outputsAt + this.outputs++ * REQUEST.end;
    const stays = term === INTERPOLATED && this.kept !== undefined;
    this.address(at, slot, plan);
    this.words[at + REQUEST.x] = this.words[at + REQUEST.x + 1] = 0;
    this.words[at + REQUEST.term] = term;
    this.words[at + REQUEST.offset] = stays
      ? offset
      : this.deliveries * this.workspace.capacity.sampled;
    if (!stays) {
      this.targets[this.deliveries] = values;
      this.targetOffsets[this.deliveries++] = offset;
    }
    return at;
  }

  /** The place in the orders for `length` words that go to a slot from its word `first` on. */
  private reserve(slot: number, kind: number, first: number, length: number): number {
    if (this.loadedSlot[kind] !== slot) {
      const header = this.regions.loadsAt + this.loads++ * LOAD.end;
      this.words[header + LOAD.slot] = slot;
      this.words[header + LOAD.first] = first;
      this.words[header + LOAD.length] = length;
      this.words[header + LOAD.words] = this.loadedWords;
      this.loadedSlot[kind] = slot;
      this.loadedAt[kind] = this.regions.wordsAt + this.loadedWords;
      this.loadedWords += length;
    }
    return this.loadedAt[kind];
  }

  private upload(attempts: number): void {
    const { words, regions } = this;
    words.copyWithin(
      ROUND.end + this.front * PLAN.end,
      ROUND.end + (this.slots - this.back) * PLAN.end,
      regions.outputsAt,
    );
    words[ROUND.attempts] = attempts;
    words[ROUND.outputs] = this.outputs;
    words[ROUND.loads] = this.loads;
    this.write(0, ROUND.end + attempts * PLAN.end);
    this.write(regions.outputsAt, this.outputs * REQUEST.end);
    this.write(regions.loadsAt, this.loads * LOAD.end);
    this.write(regions.wordsAt, this.loadedWords);
  }

  private write(first: number, length: number): void {
    const { device, buffers } = this.workspace;
    if (length > 0)
      device.queue.writeBuffer(buffers.orders, first * WORD, this.words, first, length);
  }

  private submit(attempts: number, readback: GPUBuffer, bytes: number): void {
    const { device, buffers, pipelines } = this.workspace;
    const invocations = {
      output: this.outputs,
      load: this.loads,
      predict: attempts,
      linearise: attempts,
      factor: attempts * this.layout.team,
      step: attempts,
    };
    const encoder = device.createCommandEncoder({ label: "blendode round" });
    const pass = encoder.beginComputePass({ label: "blendode round" });
    pass.setBindGroup(0, this.bindGroup);
    for (const kernel of KERNELS) {
      if (invocations[kernel] === 0) continue;
      pass.setPipeline(pipelines[kernel]);
      pass.dispatchWorkgroups(Math.ceil(invocations[kernel] / WORKGROUP));
    }
    pass.end();
    encoder.copyBufferToBuffer(buffers.results, 0, readback, 0, bytes);
    encoder.copyBufferToBuffer(buffers.orders, ROUND.stamp * WORD, readback, bytes, WORD);
    device.queue.submit([encoder.finish({ label: "blendode round" })]);
  }

  private clear(): void {
    this.loadedSlot.fill(-1);
    this.front = this.back = this.outputs = this.deliveries = this.loads = this.loadedWords = 0;
  }

  private deliver(pairs: Float32Array, deliveries: number): void {
    const { sampled } = this.workspace.capacity;
    for (let n = 0, at = 0; n < deliveries; n++) {
      const [values, offset] = [this.targets[n], this.targetOffsets[n]];
      for (let i = 0; i < sampled; i++, at += 2) values[offset + i] = pairs[at] + pairs[at + 1];
    }
  }
}
