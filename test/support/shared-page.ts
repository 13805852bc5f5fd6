import { encode } from "./wire.js";

export interface Reply {
  /** An encoded `Outcome`. */
  readonly outcome: string;
  /** What the page wrote to its console meanwhile, WebGPU's validation errors included. */
  readonly logged: readonly string[];
}

/** A running program that has loaded call.page.ts. */
export interface OpenPage {
  /** From an encoded `Call` to its encoded `Outcome`. It rejects if the program ends first. */
  answer(request: string): Promise<string>;
  close(): Promise<void>;
}

/** Starts a program with WebGPU, which loads its modules from `origin`. */
export type Host = (origin: string, log: (line: string) => void) => Promise<OpenPage>;

/**
 * One page in one host, started by the first call. Calls take turns, so that no test sees another's
 * buffers or faults.
 */
export class SharedPage {
  private page: Promise<OpenPage> | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();
  private readonly logged: string[] = [];

  constructor(
    private readonly host: Host,
    private readonly origin: string,
  ) {}

  /**
   * Answers an encoded `Call`. If the caller gives up meanwhile, the page is dropped, since it may
   * never finish.
   */
  call(request: string, abandoned: AbortSignal): Promise<Reply> {
    const turn = this.lastTurn.then(async () => {
      const outcome = abandoned.aborted ? "" : await this.evaluate(request, abandoned);
      return { outcome, logged: this.logged.splice(0) };
    });
    this.lastTurn = turn;
    return turn;
  }

  /** Adds a line to the next reply, if the page is open. */
  log(line: string): void {
    if (this.page) this.logged.push(line);
  }

  /** Ends the host. A later call starts another. */
  async close(): Promise<void> {
    const { page } = this;
    this.page = undefined;
    await page?.then((open) => open.close()).catch(() => undefined);
  }

  private async evaluate(request: string, abandoned: AbortSignal): Promise<string> {
    const drop = () => void this.close();
    abandoned.addEventListener("abort", drop);
    try {
      const page = await (this.page ??= this.host(this.origin, (line) => this.log(line)));
      return await page.answer(request);
    } catch (thrown) {
      await this.close();
      return encode({ thrown });
    } finally {
      abandoned.removeEventListener("abort", drop);
    }
  }
}
