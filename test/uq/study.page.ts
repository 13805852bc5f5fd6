import { defineModel, type ModelSpec } from "../../src/index.js";
import { runStudy, type Study, type StudyResult, type Summary } from "../../src/uq/index.js";
import { reduceOnDevice } from "../../src/uq/reduce.js";
import { ownDevice, sharedDevice } from "../support/device.page.js";

/** Summarises two columns on the device: the given one, and one of NaN. */
export async function reduce(
  column: Float32Array,
  words: Uint32Array,
  rescued: boolean,
): Promise<Summary[] | undefined> {
  const device = await sharedDevice();
  const table = new Float32Array(2 * column.length).map((_, i) =>
    i % 2 === 0 ? column[i / 2] : rescued ? 1 : NaN,
  );
  const [values, statuses] = [table, words.slice()].map((data) => {
    const buffer = device.createBuffer({
      size: data.byteLength,
      usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
    });
    device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  });
  return reduceOnDevice({ device, values, statuses }, column.length, 2, rescued).finally(() =>
    [values, statuses].forEach((buffer) => buffer.destroy()),
  );
}

let watched: GPUDevice | undefined;

/**
 * Runs a study on the GPU, and counts the kernels that reduced. With `fault`, each of those fails.
 */
export async function studyOnGpu(
  spec: ModelSpec,
  study: Study,
  fault = false,
): Promise<{ result: StudyResult; reductions: number }> {
  const device = (watched ??= await ownDevice());
  let reductions = 0;
  device.createBuffer = (descriptor) => {
    const reducing =
      descriptor.label === "blendode reduce" && (descriptor.usage & GPUBufferUsage.UNIFORM) !== 0;
    if (reducing) reductions++;
    return GPUDevice.prototype.createBuffer.call(
      device,
      reducing && fault ? { ...descriptor, usage: 0 } : descriptor,
    );
  };
  return { result: await runStudy(defineModel(spec), study, { device }), reductions };
}

/** Shows a report in a frame, and says what a reader would find there. */
export async function inspectReport(page: string) {
  const frame = Object.assign(document.createElement("iframe"), { srcdoc: page, width: "1000" });
  await new Promise((loaded) => document.body.appendChild(frame).addEventListener("load", loaded));
  const shown = frame.contentDocument!;
  const all = (selector: string, root: ParentNode = shown) => [...root.querySelectorAll(selector)];
  const figures = all("figure").map((figure) => {
    const box = figure.querySelector("svg")!.getBoundingClientRect();
    const texts = all("text", figure).map((text) => {
      const { left, right, top, bottom } = text.getBoundingClientRect();
      return {
        text: text.textContent ?? "",
        x: (left + right) / 2,
        y: (top + bottom) / 2,
        clipped: left < box.left - 1 || right > box.right + 1,
        label: text.closest("[aria-label=text]") !== null,
      };
    });
    return {
      section: figure.closest("section")!.querySelector("h2")!.textContent,
      caption: figure.firstElementChild!.textContent,
      width: box.width,
      texts,
    };
  });
  const found = {
    title: shown.title,
    text: shown.body.innerText,
    active: all("script, img, link, iframe, object, a, [src], [href], [onerror]").length,
    overflows: shown.documentElement.scrollWidth > shown.documentElement.clientWidth,
    figures,
  };
  frame.remove();
  return found;
}
