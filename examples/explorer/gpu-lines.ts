import { TIMES, type Extent } from "./axes.js";
import { COOL, WARM, opacityFor } from "./palette.js";
import type { Sweep } from "./sweep.js";

/** For each pixel, to smooth the lines. */
const SAMPLES = 4;

// An instance is a member and a vertex is a saved time. `values` and `statuses` are the solver's
// own buffers.
const SHADER = `
struct View { low: f32, high: f32, opacity: f32 }
@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage> values: array<f32>;
@group(0) @binding(2) var<storage> statuses: array<u32>;

struct Point { @builtin(position) position: vec4f, @location(0) colour: vec4f }

@vertex fn place(
  @builtin(vertex_index) time: u32,
  @builtin(instance_index) member: u32,
  @location(0) shade: f32,
) -> Point {
  // A failed member holds NaN, so it is put out of sight by its status, before any arithmetic.
  if ((statuses[member] & 0xffu) != 0u) { return Point(vec4f(2, 2, 0, 1), vec4f()); }
  let value = values[member * ${TIMES} + time];
  let at = vec2f(f32(time) / ${TIMES - 1}, (value - view.low) / (view.high - view.low));
  let colour = mix(vec3f(${COOL}), vec3f(${WARM}), shade) / 255;
  return Point(vec4f(2 * at - 1, 0, 1), view.opacity * vec4f(colour, 1));
}

@fragment fn paint(point: Point) -> @location(0) vec4f { return point.colour; }`;

/** Draws trajectories from the buffers that the solver left on the device. */
export class GpuLines {
  private readonly context: GPUCanvasContext;
  private readonly pipeline: GPURenderPipeline;

  constructor(
    private readonly device: GPUDevice,
    readonly canvas: HTMLCanvasElement,
  ) {
    const format = navigator.gpu.getPreferredCanvasFormat();
    this.context = canvas.getContext("webgpu") as GPUCanvasContext;
    this.context.configure({ device, format, alphaMode: "premultiplied" });
    const module = device.createShaderModule({ label: "explorer lines", code: SHADER });
    const over: GPUBlendComponent = { srcFactor: "one", dstFactor: "one-minus-src-alpha" };
    this.pipeline = device.createRenderPipeline({
      layout: "auto",
      vertex: {
        module,
        buffers: [
          {
            stepMode: "instance",
            arrayStride: Float32Array.BYTES_PER_ELEMENT,
            attributes: [{ shaderLocation: 0, offset: 0, format: "float32" }],
          },
        ],
      },
      fragment: { module, targets: [{ format, blend: { color: over, alpha: over } }] },
      primitive: { topology: "line-strip" },
      multisample: { count: SAMPLES },
    });
  }

  private upload(data: Float32Array<ArrayBuffer>, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({
      size: data.byteLength,
      usage: usage | GPUBufferUsage.COPY_DST,
    });
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  draw(sweep: Sweep, extent: Extent): void {
    const { device, pipeline } = this;
    const drawn = sweep.sum((part) => part.drawn);
    const view = this.upload(Float32Array.of(...extent, opacityFor(drawn)), GPUBufferUsage.UNIFORM);
    const shades = this.upload(sweep.sample.shades.subarray(0, drawn), GPUBufferUsage.VERTEX);
    const screen = this.context.getCurrentTexture();
    const samples = device.createTexture({
      size: [screen.width, screen.height],
      format: screen.format,
      sampleCount: SAMPLES,
      usage: GPUTextureUsage.RENDER_ATTACHMENT,
    });

    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [
        {
          view: samples.createView(),
          resolveTarget: screen.createView(),
          loadOp: "clear",
          storeOp: "discard",
        },
      ],
    });
    pass.setPipeline(pipeline);
    const layout = pipeline.getBindGroupLayout(0);
    for (const { result, drawn } of sweep.parts) {
      const { onDevice, firstMember } = result;
      if (!onDevice || drawn === 0) continue;
      const entries = [view, onDevice.values, onDevice.statuses].map((buffer, binding) => ({
        binding,
        resource: { buffer },
      }));
      pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
      pass.setVertexBuffer(0, shades, firstMember * Float32Array.BYTES_PER_ELEMENT);
      pass.draw(TIMES, drawn);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
    for (const resource of [view, shades, samples]) resource.destroy();
  }
}
