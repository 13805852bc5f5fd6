import { overriding } from "./faulty-device.js";

/** What a library has done with an app's device. */
export interface Account {
  /** The name of each method that made something. */
  made: string[];
  unlabelled: string[];
  /** Buffers that are alive, in bytes: now, and at most. */
  bytes: number;
  peak: number;
  /** Scopes that stayed open past their own turn, where they would catch the app's errors. */
  strayScopes: number;
  destroyed: boolean;
  errors: string[];
}

const MAKERS = [
  "createBuffer",
  "createShaderModule",
  "createComputePipeline",
  "createComputePipelineAsync",
  "createBindGroup",
  "createBindGroupLayout",
  "createPipelineLayout",
  "createCommandEncoder",
] as const;

/** The same device, and an account of its use that `reset` opens anew. */
export function watch(real: GPUDevice): { device: GPUDevice; account: Account; reset: () => void } {
  const account: Account = {
    made: [],
    unlabelled: [],
    bytes: 0,
    peak: 0,
    strayScopes: 0,
    destroyed: false,
    errors: [],
  };
  let depth = 0;
  real.addEventListener("uncapturederror", ({ error }) => account.errors.push(error.message));

  function noting<T extends object>(
    object: T,
    method: keyof T & string,
  ): (descriptor?: GPUObjectDescriptorBase) => unknown {
    const original = object[method] as (descriptor?: GPUObjectDescriptorBase) => unknown;
    return (descriptor) => {
      account.made.push(method);
      if (!descriptor?.label?.startsWith("blendode")) account.unlabelled.push(method);
      const made = original.call(object, descriptor);
      if (made instanceof GPUBuffer) count(made);
      if (made instanceof GPUCommandEncoder)
        Object.assign(made, {
          beginComputePass: noting(made, "beginComputePass"),
          finish: noting(made, "finish"),
        });
      return made;
    };
  }

  function count(buffer: GPUBuffer): void {
    let held = buffer.size;
    account.bytes += held;
    account.peak = Math.max(account.peak, account.bytes);
    buffer.destroy = () => {
      account.bytes -= held;
      held = 0;
      return GPUBuffer.prototype.destroy.call(buffer);
    };
  }

  const device = overriding(real, {
    ...Object.fromEntries(MAKERS.map((method) => [method, noting(real, method)])),
    destroy: () => void (account.destroyed = true),
    pushErrorScope(filter) {
      depth++;
      queueMicrotask(() => (account.strayScopes += Math.abs(depth)));
      return real.pushErrorScope(filter);
    },
    popErrorScope() {
      if (--depth < 0) account.strayScopes++;
      return real.popErrorScope();
    },
  });
  return {
    device,
    account,
    reset: () => void Object.assign(account, { made: [], peak: account.bytes }),
  };
}
