import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import { ROUND, WORD } from "../code/round-format.js";
import { ATTEMPT_KERNELS } from "../code/source.js";
import type { Workspace } from "./workspace.js";

const LABEL = "blendode round";

/** What a round's commands hold. */
export interface Counts {
  readonly attempts: number;
  readonly requests: number;
  readonly loads: number;
}

function dispatch(pass: GPUComputePassEncoder, pipeline: GPUComputePipeline, groups: number): void {
  if (groups === 0) return;
  pass.setPipeline(pipeline);
  pass.dispatchWorkgroups(Math.ceil(groups));
}

/** Submits the kernels of one batch's rounds. */
export class Dispatcher {
  private readonly usual: GPUBindGroup;
  private readonly steering: GPUBindGroup | undefined;

  constructor(
    private readonly workspace: Workspace,
    kept: GPUBuffer | undefined,
  ) {
    const { steer } = workspace.pipelines;
    this.usual = workspace.bindGroup(kept);
    this.steering = steer && workspace.bindGroup(kept, steer.bindings);
  }

  /**
   * Gives each member so many `turns` at an attempt, in as many submissions as the watchdog needs.
   * The first puts the seal in place, and `copyOut` ends the last.
   */
  submit(
    counts: Counts,
    turns: number,
    sealAt: number,
    copyOut: (encoder: GPUCommandEncoder) => void,
  ): void {
    const { device, buffers, capacity } = this.workspace;
    const { commands, results } = buffers;
    const { timelyAttempts = capacity.slots } = capacity;
    const turnsAtOnce = Math.floor(timelyAttempts / Math.max(1, counts.attempts));
    for (let first = 0; first < turns; first += turnsAtOnce) {
      const end = Math.min(first + turnsAtOnce, turns);
      const encoder = device.createCommandEncoder({ label: LABEL });
      if (first === 0)
        encoder.copyBufferToBuffer(commands, ROUND.stamp * WORD, results, sealAt * WORD, WORD);
      const pass = encoder.beginComputePass({ label: LABEL });
      for (let turn = first; turn < end; turn++) {
        if (turn === 0) this.#begin(pass, counts);
        else this.#steer(pass, counts);
        this.#attempt(pass, counts);
      }
      pass.end();
      if (end === turns) copyOut(encoder);
      device.queue.submit([encoder.finish({ label: LABEL })]);
    }
  }

  #begin(pass: GPUComputePassEncoder, { requests, loads }: Counts): void {
    const { pipelines } = this.workspace;
    pass.setBindGroup(0, this.usual);
    dispatch(pass, pipelines.output, requests / KERNEL_SHAPE.wave);
    dispatch(pass, pipelines.load, loads / KERNEL_SHAPE.wave);
  }

  #steer(pass: GPUComputePassEncoder, { attempts }: Counts): void {
    const { steer } = this.workspace.pipelines;
    if (!steer) throw new Error("A streak was allowed without its kernel.");
    pass.setBindGroup(0, this.steering);
    dispatch(pass, steer.pipeline, attempts / KERNEL_SHAPE.wave);
    pass.setBindGroup(0, this.usual);
  }

  #attempt(pass: GPUComputePassEncoder, { attempts }: Counts): void {
    const { pipelines, sources } = this.workspace;
    for (const kernel of ATTEMPT_KERNELS)
      dispatch(pass, pipelines[kernel], attempts / sources.shapes.teams[kernel].teams);
  }
}
