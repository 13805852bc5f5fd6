import { packedIntegers } from "../../../model/packed.js";
import {
  TERM,
  type BatchSettings,
  type ConstantsPart,
  type Plan,
  type Start,
} from "../../interface.js";
import type { Layout } from "../code/layout.js";
import * as format from "../code/round-format.js";
import { commandRegions, startWords, type CommandRegions, type Workspace } from "./workspace.js";

// As constants of this module, the engine folds them into the code.
const { LOAD, LOAD_KIND, PLAN, REQUEST, ROUND, SUBJECT, TRAIT_WORD } = format;

/** The parts of `commands` whose places its head gives. */
const NAMED_REGIONS = [
  "outputsAt",
  "sampledAt",
  "loadsAt",
  "wordsAt",
  "rulesAt",
  "streaksAt",
  "savesAt",
] as const;

function subjectOf(slot: number, plan: Plan): number {
  return (
    plan.bank |
    (plan.leavesNegatives ? SUBJECT.leavesNegatives : 0) |
    (plan.history.index << SUBJECT.historyShift) |
    (plan.scheme.index << SUBJECT.schemeShift) |
    (slot << SUBJECT.slotShift)
  );
}

/**
 * Gathers one batch's commands for a round, in the form of round-format.ts, and uploads them.
 *
 * A pair is written as x and x − fround(x), by hand each time: a call that the engine does not
 * inline allocates its arguments.
 */
export class CommandWriter {
  attempts = 0;
  requests = 0;
  loads = 0;

  private readonly layout: Layout;
  private readonly regions: CommandRegions;
  /** The commands, as integers and as f32. */
  private readonly words: Uint32Array<ArrayBuffer>;
  private readonly numbers: Float32Array;
  private loadedWords = 0;
  /** For each kind, the slot of the last load and the place of its words. */
  private readonly loadedSlot = packedIntegers(LOAD_KIND.end).fill(-1);
  private readonly loadedAt = packedIntegers(LOAD_KIND.end);

  /** With `keeps`, saved values stay on the device. */
  constructor(
    private readonly workspace: Workspace,
    settings: BatchSettings,
    keeps: boolean,
  ) {
    const { capacity, sources } = workspace;
    this.layout = sources.layout;
    this.regions = commandRegions(this.layout, capacity);
    this.words = new Uint32Array(this.regions.rulesAt);
    this.numbers = new Float32Array(this.words.buffer);

    this.numbers[ROUND.rtol] = settings.rtol;
    this.numbers[ROUND.atolShare] = settings.atolShare;
    this.words[ROUND.persistent] = Number(settings.persistent);
    this.words[ROUND.keeps] = Number(keeps);
    this.words[ROUND.sampled] = capacity.sampled;
    for (const region of NAMED_REGIONS) this.words[ROUND[region]] = this.regions[region];
    workspace.upload(this.regions.sampledAt, Uint32Array.from(settings.sampled));
  }

  /** Loads a member's traits, and bank 0, which follows them in a slot. */
  loadStart(slot: number, { y, atol, traits }: Start, terms?: Float64Array): void {
    const { numbers, layout } = this;
    const length = startWords(layout, this.workspace.capacity.resumes);
    const traitsAt = this.#reserveLoad(slot, LOAD_KIND.start, layout.state.traits, length);
    const bankAt = traitsAt + layout.state.banks - layout.state.traits;
    const { states, bank } = layout;
    for (let first = 0; first < states; first += TRAIT_WORD.states) {
      let word = 0;
      for (let i = Math.min(first + TRAIT_WORD.states, states) - 1; i >= first; i--)
        word = (word << TRAIT_WORD.bits) | traits[i];
      numbers[traitsAt + first / TRAIT_WORD.states] = word;
    }
    for (let i = 0, at = bankAt; i < states; i++, at++) {
      const value = y[i];
      numbers[at + bank.atol] = atol[i];
      numbers[at + bank.y] = value;
      numbers[at + bank.y + states] = value - Math.fround(value);
      numbers[at + bank.drift] = terms ? terms[TERM.drift * states + i] : 0;
      numbers[at + bank.truncation] = 0;
    }
    if (terms) this.#writeDifferences(bankAt + layout.bank.differences, terms);
  }

  loadConstants(slot: number, constants: Float64Array, part: ConstantsPart): void {
    const { numbers, layout } = this;
    const { ofMember, ofPiece } = layout.constantRuns;
    const { items, first, length } = part === "ofMember" ? ofMember : ofPiece;
    if (length === 0) return;
    const kind = part === "ofMember" ? LOAD_KIND.ofMember : LOAD_KIND.ofPiece;
    let at = this.#reserveLoad(slot, kind, layout.state.constants + first, length);
    for (let n = 0; n < items.length; n++) {
      const { index, words } = items[n];
      const value = constants[index];
      numbers[at] = value;
      // An infinite constant leaves no remainder, where the subtraction gives NaN.
      if (words === 2) numbers[at + 1] = value - Math.fround(value) || 0;
      at += words;
    }
  }

  /** Asks for one term of a slot's step, or for what INTERPOLATED, REWOUND or ONE_STATE say. */
  request(slot: number, plan: Plan, term: number, offset: number, x = plan.outputAt): void {
    const at = this.regions.outputsAt + this.requests * REQUEST.end;
    this.requests++;
    this.words[at + REQUEST.subject] = subjectOf(slot, plan);
    this.numbers[at + REQUEST.x] = x;
    this.numbers[at + REQUEST.x + 1] = x - Math.fround(x);
    this.words[at + REQUEST.term] = term;
    this.words[at + REQUEST.offset] = offset;
  }

  /** Gives the plan's position among the batch's. */
  plan(slot: number, plan: Plan): number {
    const { numbers } = this;
    const { h, ratio, from, to } = plan;
    const position = this.attempts++;
    const at = ROUND.end + position * PLAN.end;
    this.words[at + PLAN.subject] = subjectOf(slot, plan);
    numbers[at + PLAN.h] = h;
    numbers[at + PLAN.h + 1] = h - Math.fround(h);
    numbers[at + PLAN.ratio] = ratio;
    numbers[at + PLAN.ratio + 1] = ratio - Math.fround(ratio);
    if (!Number.isNaN(from)) {
      numbers[at + PLAN.from] = from;
      numbers[at + PLAN.from + 1] = from - Math.fround(from);
      numbers[at + PLAN.to] = to;
      numbers[at + PLAN.to + 1] = to - Math.fround(to);
    }
    numbers[at + PLAN.expectedRate] = plan.expectedRate;
    numbers[at + PLAN.strictness] = plan.strictness;
    this.words[at + PLAN.attempts] = plan.attempts;
    return position;
  }

  /** Copies what has been written, and no more, to the device. */
  upload(stamp: number, sealAt: number): void {
    const { words, regions } = this;
    words[ROUND.stamp] = stamp;
    words[ROUND.sealAt] = sealAt;
    words[ROUND.attempts] = this.attempts;
    words[ROUND.outputs] = this.requests;
    words[ROUND.loads] = this.loads;
    this.#uploadPart(0, ROUND.end + this.attempts * PLAN.end);
    this.#uploadPart(regions.outputsAt, this.requests * REQUEST.end);
    this.#uploadPart(regions.loadsAt, this.loads * LOAD.end);
    this.#uploadPart(regions.wordsAt, this.loadedWords);
  }

  clear(): void {
    this.attempts = 0;
    this.requests = 0;
    this.loads = 0;
    this.loadedWords = 0;
    this.loadedSlot.fill(-1);
  }

  /** The differences of each degree are a vector: all leading words, and then any others. */
  #writeDifferences(first: number, terms: Float64Array): void {
    const { states, highestOrder, realWords } = this.layout;
    for (let j = 0; j < highestOrder; j++) {
      for (let i = 0; i < states; i++) {
        const difference = terms[(TERM.differences + j) * states + i];
        const at = first + j * realWords * states + i;
        this.numbers[at] = difference;
        if (realWords === 2) this.numbers[at + states] = difference - Math.fround(difference);
      }
    }
  }

  /**
   * The place for `length` words that go to a slot from its word `first` on. A second load of one
   * kind for a slot replaces the first.
   */
  #reserveLoad(slot: number, kind: number, first: number, length: number): number {
    if (this.loadedSlot[kind] !== slot) {
      const header = this.regions.loadsAt + this.loads * LOAD.end;
      this.words[header + LOAD.slot] = slot;
      this.words[header + LOAD.first] = first;
      this.words[header + LOAD.length] = length;
      this.words[header + LOAD.words] = this.loadedWords;
      this.loadedSlot[kind] = slot;
      this.loadedAt[kind] = this.regions.wordsAt + this.loadedWords;
      this.loads++;
      this.loadedWords += length;
    }
    return this.loadedAt[kind];
  }

  #uploadPart(first: number, length: number): void {
    this.workspace.upload(first, this.words, first, length);
  }
}
