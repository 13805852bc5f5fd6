import type { Model } from "blendode";
import { create, find, say } from "./dom.js";
import { parseModel } from "./equations.js";

/** A new model compiles new kernels, so it waits for a pause in the typing of this many milliseconds. */
const PAUSE = 400;

/** The equations' text box. It marks a faulty line, and hands on only models that are sound. */
export class Editor {
  private readonly box = find("equations", HTMLTextAreaElement);
  private timer = 0;

  constructor(private readonly onModel: (model: Model) => void) {
    this.box.addEventListener("input", () => {
      this.mark(undefined);
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => this.check(), PAUSE);
    });
  }

  show(text: string): void {
    clearTimeout(this.timer);
    this.box.value = text;
    this.check();
  }

  private check(): void {
    const parsed = parseModel(this.box.value);
    const fault = "message" in parsed ? parsed : undefined;
    say(
      "fault",
      !fault
        ? ""
        : fault.line === undefined
          ? fault.message
          : `Line ${fault.line + 1}: ${fault.message}`,
    );
    this.box.ariaInvalid = String(fault !== undefined);
    this.mark(fault?.line);
    if (!("message" in parsed)) this.onModel(parsed);
  }

  private mark(faulty: number | undefined): void {
    const lines = this.box.value
      .split("\n")
      .map((textContent, i) =>
        create("div", { textContent, className: i === faulty ? "faulty" : "" }),
      );
    find("mirror", HTMLElement).replaceChildren(...lines);
  }
}
