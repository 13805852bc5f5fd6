import { GpuBatch } from "../../backends/gpu/runtime/batch.js";
import { capacityFor, type Demand } from "../../backends/gpu/runtime/capacity.js";
import type { GpuHandle } from "../../backends/gpu/runtime/device.js";
import { DeviceFault } from "../../backends/gpu/runtime/faults.js";
import type { KeptResults } from "../../backends/gpu/runtime/kept.js";
import { compilePipelines } from "../../backends/gpu/runtime/pipelines.js";
import type { GpuPrecision } from "../../backends/gpu/code/prelude.js";
import { workingForm } from "../../backends/gpu/runtime/selftest.js";
import { sourcesOf } from "../../backends/gpu/code/source.js";
import { Workspace } from "../../backends/gpu/runtime/workspace.js";
import { TERM } from "../../backends/interface.js";
import { batchSettingsOf } from "../../job/job.js";
import type { Rung } from "../../job/rung.js";
import { Outcome } from "../../job/outcome.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import { GPU_SCHEDULE } from "../../tuning/scheduling.js";
import { runRounds } from "./rounds.js";

/** Runs the GPU's rungs, and carries them on when the device fails: on a new one, in smaller chunks, or not at all. */
export class GpuRunner {
  private chunkSize: number;
  /** The members that the latest allocation was for. */
  private resident = 0;
  private losses = 0;

  constructor(
    private readonly run: Run,
    private handle: GpuHandle | undefined,
    private readonly kept: KeptResults | undefined,
  ) {
    this.chunkSize = run.settings.chunkSize;
  }

  /** Members that the GPU cannot be brought to solve end with the outcome Device. */
  async solve(rung: Rung, members: Queue): Promise<void> {
    for (let queue: Queue | undefined = members; queue; queue = queue.unsolved()) {
      try {
        if (!this.handle || !(await this.solveOn(this.handle, rung, queue)))
          return queue.refuse(Outcome.Device, rung.precision);
      } catch (error) {
        if (!(error instanceof DeviceFault)) throw error;
        await this.recover(error);
      }
    }
  }

  /** False if this device cannot run the rung. */
  private async solveOn(handle: GpuHandle, rung: Rung, queue: Queue): Promise<boolean> {
    const { run } = this;
    const { system, notes, resources } = run;
    const { device } = handle;
    const form = await run.compiling(() => workingForm(device));
    if (!form) {
      notes.add("The GPU did not pass the self-test of its arithmetic, so it was not used.");
      return false;
    }
    if (form === "guarded")
      notes.add(
        "This GPU's compiler simplifies error-free operations away, so a slower form that survives it was used.",
      );

    const variant = {
      precision: rung.precision as GpuPrecision,
      form,
      pivoted: rung.pivoted,
      schemes: rung.schemes,
    };
    const sources = await run.compiling(async () => sourcesOf(system, variant));
    await run.yieldToHost();
    const capacity = capacityFor(handle, system, variant, this.demandOf(rung, queue));
    if (!capacity) {
      notes.add(
        `One member of this model in ${rung.precision} needs more memory, or more time for a step, than the GPU allows.`,
      );
      return false;
    }
    await run.yieldToHost();
    const pipelines = await run.compiling(() =>
      compilePipelines(device, sources).catch((error: Error) =>
        Promise.reject(new DeviceFault("lost", error.message)),
      ),
    );
    this.resident = capacity.batches * capacity.slots;
    const willDo = (old: Workspace): boolean =>
      old.device === device &&
      old.sources === sources &&
      JSON.stringify(old.capacity) === JSON.stringify(capacity);
    const workspace =
      resources.takeWorkspace(willDo) ??
      (await Workspace.allocate(device, sources, pipelines, capacity));
    try {
      const settings = batchSettingsOf(run.job);
      const batches = Array.from(
        { length: capacity.batches },
        (_, index) => new GpuBatch(workspace, index, settings, this.kept?.values),
      );
      await runRounds(run, rung, queue, batches);
    } catch (error) {
      workspace.destroy();
      throw error;
    }
    resources.keepWorkspace(workspace);
    return true;
  }

  private demandOf(rung: Rung, queue: Queue): Demand {
    const { job, settings } = this.run;
    const { sampled, computed } = job.outputs;
    const terms =
      (TERM.differences + rung.schemes[rung.schemes.length - 1].order) *
      (Number(job.live) + Number(computed !== undefined));
    return {
      members: queue.waiting,
      outputs: terms + (computed ? 0 : job.savePlaces.length),
      outputsAtOnce: terms,
      sampled: sampled.length,
      resumes: job.live,
      persistent: job.fixedStep !== undefined,
      chunkSize: this.chunkSize,
      memoryBudget: settings.memoryBudget - (this.kept?.bytes ?? 0),
    };
  }

  private async recover(fault: DeviceFault): Promise<void> {
    const { notes, platform, settings } = this.run;
    const cause = fault.message.trim().split("\n")[0].replace(/\.$/, "");
    if (fault.kind === "memory" && this.resident > 1) {
      this.chunkSize = Math.ceil(GPU_SCHEDULE.smallerAllocation * this.resident);
      notes.add(`The GPU refused an allocation (${cause}), so the run went on in smaller chunks.`);
      return;
    }
    if (this.kept && fault.kind === "lost")
      throw new Error(
        `The GPU's device failed (${cause}), and with it the results that were to stay there.`,
      );
    const failed = this.handle?.device;
    const found =
      ++this.losses <= GPU_SCHEDULE.mostLosses && !this.kept
        ? await platform.findGpu(settings.backend === "gpu")
        : undefined;
    this.handle =
      found && "handle" in found && found.handle.device !== failed ? found.handle : undefined;
    notes.add(
      `The GPU's device failed (${cause}). No finished member was lost, and the run went on with ${this.handle ? "a new device" : "the CPU"}.`,
    );
  }
}
