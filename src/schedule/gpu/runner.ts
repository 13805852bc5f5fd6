import type { GpuPrecision, Form } from "../../backends/gpu/code/prelude.js";
import { sourcesOf } from "../../backends/gpu/code/source.js";
import { capacityFor, type Demand } from "../../backends/gpu/runtime/capacity.js";
import { mostInvocationsOn, type GpuHandle } from "../../backends/gpu/runtime/device.js";
import { classified, DeviceFault, inBrief, Refusal } from "../../backends/gpu/runtime/faults.js";
import { compilePipelines } from "../../backends/gpu/runtime/pipelines.js";
import { selfTest, type Verdict } from "../../backends/gpu/runtime/selftest.js";
import { TERM } from "../../backends/interface.js";
import { Outcome } from "../../job/outcome.js";
import { highestOrderOf, type Rung } from "../../job/rung.js";
import { streakRoomOf } from "../../job/streak-room.js";
import { GPU_SCHEDULE } from "../../tuning/scheduling.js";
import { budgetOf, type Place } from "../place.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import type { StreamPlan, Streams } from "./streams.js";

const refusalNote = ({ message }: Refusal): string => `BUG, WORKED AROUND ON THE CPU: ${message}`;

function selfTestNote({ form, fault }: Verdict): string | undefined {
  if (form === "plain") return undefined;
  if (form && fault) return `BUG, WORKED AROUND IN A SLOWER FORM: ${fault.message}`;
  if (form)
    return (
      "This GPU's compiler simplifies error-free operations away, " +
      "so a slower form that survives it was used."
    );
  if (fault instanceof Refusal) return refusalNote(fault);
  if (fault)
    return `The GPU's device failed in its self-test (${inBrief(fault)}), so it was not used.`;
  return "The GPU did not pass the self-test of its arithmetic, so it was not used.";
}

/**
 * Runs the GPU's rungs, and carries them on when the device fails: on a new one, in smaller chunks,
 * or not at all.
 */
export class GpuRunner {
  private chunkSize: number;
  /** The members that the latest allocation was for. */
  private resident = 0;
  private losses = 0;

  constructor(
    private readonly run: Run,
    /** Undefined once the run has given up on the GPU. */
    private handle: GpuHandle | undefined,
    private readonly place: Place,
    private readonly streams: Streams,
  ) {
    this.chunkSize = run.settings.chunkSize;
  }

  /** Members that the GPU cannot be brought to solve end with the outcome Device. */
  async solve(rung: Rung, members: Queue): Promise<void> {
    for (let queue: Queue | undefined = members; queue; queue = queue.unsolved()) {
      try {
        const plan = this.handle && (await this.#prepare(this.handle, rung, queue));
        if (!plan) return queue.refuse(Outcome.Device, rung.precision);
        await this.streams.solve(plan, { run: this.run, queue, firstRow: this.place.firstRow });
      } catch (error) {
        if (error instanceof Refusal) this.#giveUp(error);
        else if (error instanceof DeviceFault) await this.#recover(error);
        else throw error;
      }
    }
  }

  /** The kernels and sizes for a rung. Undefined, with a note, if this device cannot run it. */
  async #prepare(handle: GpuHandle, rung: Rung, queue: Queue): Promise<StreamPlan | undefined> {
    const { run, place } = this;
    const { device } = handle;
    if (handle.note) run.notes.add(handle.note);
    const form = await this.#formFor(device);
    if (!form) return undefined;

    const { pivoted, schemes } = rung;
    const precision = rung.precision as GpuPrecision;
    const mostInvocations = mostInvocationsOn(handle);
    const variant = { precision, form, pivoted, schemes, mostInvocations };
    const sources = await this.#compiling(async () => sourcesOf(run.system, variant));
    await run.yieldToHost();
    const demand = this.#demandOf(handle, rung, queue);
    const capacity = capacityFor(handle, run.system, variant, demand);
    if (!capacity) {
      run.notes.add(
        `One member of this model in ${rung.precision} needs more memory, ` +
          "or more time for a step, than the GPU allows.",
      );
      return undefined;
    }
    this.resident = capacity.batches * capacity.slots;
    place.onCapacity?.(this.resident);
    await run.yieldToHost();
    const hasStreaks = capacity.streaks !== undefined;
    const pipelines = await this.#compiling(() => compilePipelines(device, sources, hasStreaks));
    const { members, memoryBudget: budget } = demand;
    return { device, rung, sources, pipelines, table: place.table, capacity, members, budget };
  }

  #compiling<T>(work: () => Promise<T>): Promise<T> {
    return this.run.compiling(() => work().catch((error) => Promise.reject(classified(error))));
  }

  async #formFor(device: GPUDevice): Promise<Form | undefined> {
    const verdict = await this.#compiling(() => selfTest(device));
    const note = selfTestNote(verdict);
    if (note) this.run.notes.add(note);
    return verdict.form;
  }

  #demandOf(handle: GpuHandle, rung: Rung, queue: Queue): Demand {
    const { job, settings } = this.run;
    const { sampled, computed } = job.outputs;
    // A live ensemble reads back the terms of a whole step, and so do computed outputs.
    const readers = Number(job.live) + Number(computed !== undefined);
    const terms = readers * (TERM.differences + highestOrderOf(rung));
    // An event's states are read beside the request that takes its step back.
    const atOnce = terms + (job.events ? job.events.states.length + 1 : 0);
    return {
      members: this.place.expected(queue.waiting),
      outputs: atOnce + (computed ? 0 : job.savePlaces.length),
      outputsAtOnce: atOnce,
      sampled: sampled.length,
      resumes: job.live,
      persistent: job.fixedStep !== undefined,
      streaks: streakRoomOf(job, rung),
      chunkSize: this.chunkSize,
      memoryBudget: budgetOf(handle, settings) - this.place.reservedBytes,
    };
  }

  /** A new device has the same driver, and would refuse the same work. */
  #giveUp(refusal: Refusal): void {
    this.handle = undefined;
    this.run.notes.add(refusalNote(refusal));
  }

  async #recover(fault: DeviceFault): Promise<void> {
    const { notes } = this.run;
    const cause = inBrief(fault);
    if (fault.kind === "memory" && this.resident > 1) {
      this.chunkSize = Math.ceil(GPU_SCHEDULE.smallerAllocation * this.resident);
      notes.add(`The GPU refused an allocation (${cause}), so the run went on in smaller chunks.`);
      return;
    }
    const failure = `The GPU's device failed (${cause})`;
    if (this.place.table.kept && fault.kind === "lost")
      throw new Error(`${failure}, and with it the results that were to stay there.`);

    const advice = await this.#replaceDevice();
    const successor = this.handle ? "a new device" : "the CPU";
    const note = `${failure}. No finished member was lost, and the run went on with ${successor}.`;
    notes.add(advice ? `${note} ${advice}` : note);
  }

  /** Takes a new device, or else none. Gives the platform's advice if it had none to offer. */
  async #replaceDevice(): Promise<string | undefined> {
    const { platform, settings } = this.run;
    const failed = this.handle?.device;
    this.handle = undefined;
    this.losses++;
    // Results that are to stay on a device cannot move to another.
    if (this.losses > GPU_SCHEDULE.mostLosses || this.place.table.kept) return undefined;
    const found = await platform.findGpu(settings.backend === "gpu");
    if ("advice" in found) return found.advice;
    if (found.handle.device !== failed) this.handle = found.handle;
    return undefined;
  }
}
