import type { Model } from "blendode";
import { create, find, say } from "./dom.js";
import { parseModel, type Fault } from "./equations.js";

/** A new model compiles new kernels, so it waits until typing pauses for so many milliseconds. */
const PAUSE = 400;

function describe({ line, message }: Fault): string {
  return line === undefined ? message : `Line ${line + 1}: ${message}`;
}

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
    say("fault", fault ? describe(fault) : "");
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
