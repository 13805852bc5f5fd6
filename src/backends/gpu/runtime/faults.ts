// Tells apart the three ways in which work on the GPU can go wrong, since each has its own remedy.
import { InputError } from "../../../model/errors.js";
import { MapMode } from "./flags.js";
import { catchUp, promptly } from "./promptly.js";

/** A driver's message can hold a whole translated shader. So many characters of it are quoted. */
const LONGEST_QUOTE = 1500;

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** The first line of an error's message, to go in brackets within a sentence. */
export function inBrief(error: unknown): string {
  const [line] = messageOf(error).trim().split("\n");
  return line.replace(/\.$/, "");
}

/**
 * The device failed: it was lost, ran out of memory, or dropped a submission. A new device, or a
 * smaller demand, may do better.
 */
export class DeviceFault extends Error {
  constructor(
    readonly kind: "memory" | "lost",
    message: string,
  ) {
    super(message);
  }
}

/**
 * A working device refused a shader or a buffer as invalid, or did not run a shader to its end.
 * Another device would do the same, but the CPU can still give the results.
 */
export class Refusal extends Error {
  static ofShader(label: string, message: string): Refusal {
    return new Refusal(
      `The shader "${label}" did not compile. ` +
        "This is a bug in blendode or in the driver's compiler; please report it. " +
        `The compiler said: ${message.trim().slice(0, LONGEST_QUOTE)}`,
    );
  }

  static ofLongLoops(): Refusal {
    return new Refusal(
      "The GPU's driver ends long loops early, which would give wrong results. " +
        "Mesa's lavapipe is known to. Choose another driver.",
    );
  }

  static ofBuffers(message: string): Refusal {
    return new Refusal(
      "The GPU refused a buffer as invalid. " +
        "This is a bug in blendode or in the driver; please report it. " +
        `The driver said: ${message.trim().slice(0, LONGEST_QUOTE)}`,
    );
  }
}

/** Our own code threw. Nothing that it has computed can be trusted, so the call rejects. */
export class Bug extends Error {
  constructor(cause: unknown) {
    super(`This is a bug in blendode; please report it. Its GPU back end threw ${cause}`, {
      cause,
    });
  }
}

/** What to throw for an exception from our own code: a Bug, unless it has a known meaning. */
export function classified(error: unknown): Error {
  const isKnown = [DeviceFault, Refusal, Bug, InputError].some((kind) => error instanceof kind);
  return isKnown ? (error as Error) : new Bug(error);
}

const losses = new WeakMap<GPUDevice, { message?: string }>();

/** The fault, if the device has been lost or destroyed. */
export async function lossOf(device: GPUDevice): Promise<DeviceFault | undefined> {
  const loss = losses.get(device) ?? {};
  if (!losses.has(device)) {
    losses.set(device, loss);
    void device.lost.then(({ message }) => {
      loss.message = message || "the device was lost";
    });
  }
  try {
    await catchUp(device);
  } catch (error) {
    return new DeviceFault("lost", messageOf(error));
  }
  return loss.message === undefined ? undefined : new DeviceFault("lost", loss.message);
}

/**
 * What some calls of WebGPU made, and the errors that they raised. Those errors do not reach the
 * device's owner. The scopes close in the same turn, so that they catch none of the owner's.
 */
export async function withinScopes<T>(
  device: GPUDevice,
  make: () => T,
): Promise<{ made: T } & Record<"invalid" | "outOfMemory" | "internal", GPUError | null>> {
  const scopes = ["internal", "out-of-memory", "validation"] as const;
  for (const scope of scopes) device.pushErrorScope(scope);
  let made: T;
  let errors: Promise<GPUError | null>[];
  try {
    made = make();
  } finally {
    // Some implementations reject this on a lost device, where the specification finds no error.
    errors = scopes.map(() => device.popErrorScope().catch(() => null));
  }
  const [invalid, outOfMemory, internal] = await Promise.all(errors);
  return { made, invalid, outOfMemory, internal };
}

/** The first bytes of a buffer, once the queue has written them. The caller unmaps it. */
export async function mapForReading(
  device: GPUDevice,
  buffer: GPUBuffer,
  bytes = buffer.size,
): Promise<ArrayBuffer> {
  await promptly(device, buffer.mapAsync(MapMode.READ, 0, bytes)).catch((error: unknown) => {
    throw new DeviceFault("lost", messageOf(error));
  });
  try {
    return buffer.getMappedRange(0, bytes);
  } catch (error) {
    // Destroying a device unmaps its buffers, which can come between the two calls.
    throw buffer.mapState === "unmapped" ? new DeviceFault("lost", messageOf(error)) : error;
  }
}
