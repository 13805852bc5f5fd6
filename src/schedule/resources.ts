import { totalBytes, type Workspace } from "../backends/gpu/runtime/workspace.js";
import type { Thread } from "./platform.js";

/**
 * What is costly to make, and so lasts as long as a solver: idle workers and one set of buffers.
 */
export class Resources {
  private readonly threads: Thread[] = [];
  private workspace: Workspace | undefined;
  private disposed = false;

  takeThread(): Thread | undefined {
    return this.threads.pop();
  }

  keepThread(thread: Thread): void {
    if (this.disposed) return thread.terminate();
    thread.rest();
    this.threads.push(thread);
  }

  get idleThreads(): number {
    return this.threads.length;
  }

  /**
   * The buffers, if they will do. If not, they are freed at once, so that a memory budget holds.
   */
  takeWorkspace(willDo: (workspace: Workspace) => boolean): Workspace | undefined {
    const { workspace } = this;
    this.workspace = undefined;
    if (workspace && willDo(workspace)) return workspace;
    workspace?.destroy();
    return undefined;
  }

  /** Frees the buffers if they take more than this. */
  shrinkTo(bytes: number): void {
    this.workspace = this.takeWorkspace(
      ({ sources, capacity }) => totalBytes(sources, capacity) <= bytes,
    );
  }

  keepWorkspace(workspace: Workspace): void {
    this.workspace?.destroy();
    this.workspace = workspace;
    if (this.disposed) this.dispose();
  }

  dispose(): void {
    this.disposed = true;
    for (const thread of this.threads.splice(0)) thread.terminate();
    this.workspace?.destroy();
    this.workspace = undefined;
  }
}
