import {
  StreakReport,
  type StreakPlan,
  type StreakRoom,
  type StreakRule,
  type Streaks,
} from "../../streaks.js";
import * as format from "../code/round-format.js";
import type { CommandWriter } from "./command-writer.js";
import type { Deliveries } from "./deliveries.js";
import { commandRegions, type CommandRegions, type Workspace } from "./workspace.js";

// As constants of this module, the engine folds them into the code.
const { RULE, SAVE, STREAK, SUCCESSOR, WORD } = format;

function writeFields<Name extends string>(
  record: Float32Array,
  places: Readonly<Record<NoInfer<Name>, number>>,
  fields: Readonly<Record<Name, number | readonly number[]>>,
): void {
  for (const name of Object.keys(fields) as Name[]) {
    const value: number | readonly number[] = fields[name];
    record.set(typeof value === "number" ? [value] : value, places[name]);
  }
}

/** Writes one batch's streaks for a round, in the form of round-format.ts, and reads them back. */
export class GpuStreaks implements Streaks {
  /** The most attempts that any streak of this round may have. */
  longest = 0;

  private readonly regions: CommandRegions;
  /** A STREAK for each planned attempt, and the SAVEs of them all. Both as integers and as f32. */
  private readonly words: Uint32Array<ArrayBuffer>;
  private readonly numbers: Float32Array;
  private readonly saveWords: Uint32Array<ArrayBuffer>;
  private readonly saveNumbers: Float32Array;
  private saves = 0;
  /** For each planned attempt: the first delivery that its streak may make, and their end. */
  private readonly firstDelivery: Uint32Array;
  private readonly endOfDeliveries: Uint32Array;
  private readonly report = new StreakReport();

  constructor(
    readonly room: StreakRoom,
    private readonly workspace: Workspace,
    private readonly commands: CommandWriter,
    private readonly deliveries: Deliveries,
    /** Whether saved values stay on the device. */
    private readonly keeps: boolean,
  ) {
    const { capacity, sources } = workspace;
    this.regions = commandRegions(sources.layout, capacity);
    this.words = new Uint32Array(capacity.slots * STREAK.end);
    this.numbers = new Float32Array(this.words.buffer);
    this.saveWords = new Uint32Array(capacity.slots * room.saves * SAVE.end);
    this.saveNumbers = new Float32Array(this.saveWords.buffer);
    this.firstDelivery = new Uint32Array(capacity.slots);
    this.endOfDeliveries = new Uint32Array(capacity.slots);
  }

  /** What this round's streaks take in `commands`, and in the readback. */
  get wordCount(): number {
    return this.longest > 0 ? this.commands.attempts * STREAK.end : 0;
  }

  /** The position of the attempt last planned. */
  private get position(): number {
    return this.commands.attempts - 1;
  }

  setRules(rules: readonly StreakRule[]): void {
    const numbers = new Float32Array(rules.length * RULE.end);
    for (const [scheme, { successors, ...limits }] of rules.entries()) {
      const rule = numbers.subarray(scheme * RULE.end);
      writeFields(rule, RULE, { ...limits, successorCount: successors.length });
      for (const [n, successor] of successors.entries())
        writeFields(rule.subarray(RULE.successors + n * SUCCESSOR.end), SUCCESSOR, successor);
    }
    this.workspace.upload(this.regions.rulesAt, new Uint32Array(numbers.buffer));
  }

  outputAhead(distance: number, values: Float64Array, offset: number): void {
    const { words, saveNumbers } = this;
    const streak = this.position * STREAK.end;
    if (words[streak + STREAK.saves]++ === 0) words[streak + STREAK.firstSave] = this.saves;
    const at = this.saves++ * SAVE.end;
    saveNumbers[at + SAVE.distance] = distance;
    saveNumbers[at + SAVE.distance + 1] = distance - Math.fround(distance);
    const { sampled } = this.workspace.capacity;
    this.saveWords[at + SAVE.offset] = this.keeps ? offset : this.#expect(values, offset, sampled);
  }

  traceAhead(steps: number, trace: Float64Array): void {
    const { traceLength } = this.room;
    const streak = this.position * STREAK.end;
    this.words[streak + STREAK.traceLength] = traceLength;
    this.words[streak + STREAK.traceAt] = this.#expect(trace, 0, traceLength);
    for (let step = 1; step < steps; step++) this.#expect(trace, step * traceLength, traceLength);
  }

  allow(plan: StreakPlan): void {
    const { words, numbers } = this;
    const { reach, remaining, latest, historyH } = plan;
    const at = this.position * STREAK.end;
    this.longest = Math.max(this.longest, plan.attempts);
    words[at + STREAK.mostAttempts] = plan.attempts;
    words[at + STREAK.rejectionsInRow] = plan.rejectionsInRow;
    numbers[at + STREAK.reach] = reach;
    numbers[at + STREAK.reach + 1] = reach - Math.fround(reach);
    numbers[at + STREAK.remaining] = remaining;
    numbers[at + STREAK.remaining + 1] = remaining - Math.fround(remaining);
    numbers[at + STREAK.latest] = latest;
    numbers[at + STREAK.latest + 1] = latest - Math.fround(latest);
    numbers[at + STREAK.historyH] = historyH;
    numbers[at + STREAK.historyH + 1] = historyH - Math.fround(historyH);
    numbers[at + STREAK.elapsed] = plan.elapsed;
    numbers[at + STREAK.shortest] = plan.shortest;
    numbers[at + STREAK.longest] = plan.longest;
    numbers[at + STREAK.widestSpacing] = plan.widestSpacing;
    numbers[at + STREAK.trendError] = plan.trendError;
    numbers[at + STREAK.roundingError] = plan.roundingError;
  }

  of(slot: number): StreakReport {
    this.workspace.reports.readStreak(slot, this.report);
    return this.report;
  }

  upload(): void {
    const { workspace, regions } = this;
    workspace.upload(regions.streaksAt, this.words, 0, this.wordCount);
    workspace.upload(regions.savesAt, this.saveWords, 0, this.saves * SAVE.end);
  }

  /** Has the streaks copied to a readback, from a word on. */
  copyTo(encoder: GPUCommandEncoder, readback: GPUBuffer, at: number): void {
    if (this.wordCount === 0) return;
    const { commands } = this.workspace.buffers;
    const from = this.regions.streaksAt * WORD;
    encoder.copyBufferToBuffer(commands, from, readback, at * WORD, this.wordCount * WORD);
  }

  /** Cancels the deliveries that these streaks did not get to, and ends the round. */
  receive(streaks: Uint32Array): void {
    const { firstDelivery, endOfDeliveries } = this;
    for (let position = 0, at = 0; at < streaks.length; position++, at += STREAK.end) {
      if (endOfDeliveries[position] === 0) continue;
      const isTraced = streaks[at + STREAK.traceLength] > 0;
      const made = streaks[at + (isTraced ? STREAK.accepted : STREAK.saved)];
      this.deliveries.cancel(firstDelivery[position] + made, endOfDeliveries[position]);
      endOfDeliveries[position] = 0;
    }
    this.words.fill(0, 0, streaks.length);
    this.longest = 0;
    this.saves = 0;
  }

  /** Adds a delivery to those of the streak in hand, and gives its offset on the device. */
  #expect(target: Float64Array, offset: number, length: number): number {
    const { deliveries, position } = this;
    if (this.endOfDeliveries[position] === 0) this.firstDelivery[position] = deliveries.count;
    this.endOfDeliveries[position] = deliveries.count + 1;
    return deliveries.add(target, offset, length);
  }
}
