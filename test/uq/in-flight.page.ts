import { defineModel, solve, type ModelSpec, type SolveOptions } from "../../src/index.js";
import { browser } from "../../src/browser.js";
import { solveChunks } from "../../src/uq/chunks.js";
import type { Chunk, Study } from "../../src/uq/index.js";
import { planStudy } from "../../src/uq/plan.js";
import { ownDevice } from "../support/device.page.js";
import { asHardware, overriding } from "../support/faulty-device.js";
import { watch } from "../support/watched-device.js";

/** What a device was asked to do. */
class Log {
  submissions = 0;
  /** The size of each buffer of members' states, which has a row for each that is resident. */
  readonly stateBytes: number[] = [];
  onSubmit: (submission: number) => void = () => {};
}

let log = new Log();

async function loggedDevice() {
  const real = await ownDevice();
  const { device, account, reset } = watch(real);
  const logged = overriding(asHardware(device), {
    queue: overriding(real.queue, {
      submit(commands) {
        log.onSubmit(++log.submissions);
        return real.queue.submit(commands);
      },
    }),
    createBuffer(descriptor) {
      if (descriptor.label === "blendode state") log.stateBytes.push(descriptor.size);
      return device.createBuffer(descriptor);
    },
  });
  return { real, device: logged, account, reset };
}

let shared: Awaited<ReturnType<typeof loggedDevice>> | undefined;

async function prepared(fresh = false) {
  shared ??= await loggedDevice();
  const found = fresh ? await loggedDevice() : shared;
  found.reset();
  log = new Log();
  return found;
}

export async function solveLogged(spec: ModelSpec, options: SolveOptions) {
  const { device } = await prepared();
  await solve(defineModel(spec), { ...options, device });
  return { submissions: log.submissions, stateBytes: log.stateBytes };
}

export interface Trial {
  only?: number[];
  workers?: number;
  /** The submission at which the device is destroyed. */
  loseAt?: number;
  /** The submission at which the signal stops the study. */
  stopAt?: number;
  /** The chunks after which the loop is left. */
  leaveAfter?: number;
  /** Whether the first chunk is held until the device has come to rest. */
  holdsFirst?: boolean;
}

/** Resolves once a tenth of a second has passed without a submission. */
async function atRest(): Promise<void> {
  for (let seen = -1; seen !== log.submissions;) {
    seen = log.submissions;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

export async function studyLogged(spec: ModelSpec, study: Study, trial: Trial = {}) {
  const { real, device, account } = await prepared(trial.loseAt !== undefined);
  const stopper = new AbortController();
  log.onSubmit = (submission) => {
    if (submission === trial.loseAt) real.destroy();
    if (submission === trial.stopAt) stopper.abort("enough");
  };
  const progress: { finished: number; fraction: number }[] = [];
  const controls = {
    device,
    workers: trial.workers,
    signal: stopper.signal,
    onProgress: (report: (typeof progress)[number]) => void progress.push(report),
  };
  const remainder = trial.only && { chunks: trial.only, beganOnGpu: false };
  const plan = planStudy(defineModel(spec), study);
  const chunks: Chunk[] = [];
  let finishedWhileHeld: number | undefined;
  let reason: unknown;
  const start = performance.now();
  try {
    for await (const chunk of solveChunks(plan, browser, controls, remainder)) {
      if (chunks.push(chunk) === trial.leaveAfter) break;
      if (!trial.holdsFirst || chunks.length > 1) continue;
      await atRest();
      finishedWhileHeld = progress.at(-1)?.finished;
    }
  } catch (error) {
    reason = error instanceof Error ? error.stack : error;
  }
  const wallSeconds = (performance.now() - start) / 1000;
  const { submissions, stateBytes } = log;
  const { peak, bytes: leaked, errors } = account;
  const facts = { submissions, stateBytes, peak, leaked, errors, wallSeconds, finishedWhileHeld };
  return { chunks, progress, reason, ...facts };
}
