// Solves members again at much tighter tolerances, and compares. docs/precision.md has the rules.
import { ROUNDOFF } from "../backends/interface.js";
import { allIndices, indicesWhere } from "../job/indices.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Precision } from "../job/precision.js";
import { RECORD, UNSETTLED, outcomeOf, resultsOf, setOutcome } from "../job/results.js";
import { operationsOf } from "../schedule/estimate.js";
import type { Run } from "../schedule/run.js";
import { AUDIT } from "../tuning/accuracy.js";
import { keepingForeseen, meanWorkOf, sampleOf } from "./audit-sample.js";
import type { CheckRun } from "./check-run.js";
import { Checker } from "./checker.js";
import type { Audit } from "./findings.js";
import { TOO_COSTLY_NOTE, failedDeviceNote, tightenedNote } from "./notes.js";
import type { ResultStore } from "./result-store.js";
import type { PrecisionSolver } from "./solve-in-precision.js";

/** A first result that has not been compared with anything. */
const UNCHECKED = -1;

/** The rtols of the checking runs, each much tighter than the last. */
function rtolsAfter({ rtol, fixedStep }: Job): number[] {
  // A fixed step's error is the user's own choice, and only the arithmetic is checked.
  if (fixedStep !== undefined) return [rtol];
  const rtols: number[] = [];
  for (let last = rtol; last >= AUDIT.leastFactor * AUDIT.tightest; last = rtols[rtols.length - 1])
    rtols.push(Math.max(Number((last * AUDIT.tighter).toPrecision(2)), AUDIT.tightest));
  // At the end of f64's digits, a looser run is the only other that there can be.
  return rtols.length > 0 ? rtols : [AUDIT.leastFactor * rtol];
}

export class Auditor {
  private readonly rtols: readonly number[];
  /** The digits asked for, as far as the results can hold them. */
  private readonly asked: number;
  /** For each member, the digits on which its result agreed with its check. */
  private readonly digits: Float64Array;
  private readonly checked: Uint8Array;
  private readonly checker: Checker;
  /** The sample of the GPU's rung in progress, if all its members were to end ok. */
  private foreseen: Uint32Array = new Uint32Array(0);
  private hasDoubts = false;
  /** The fewest digits of a device that was found wrong. */
  private digitsOfDevice = Infinity;

  constructor(
    private readonly run: Run,
    solver: PrecisionSolver,
    private readonly store: ResultStore,
  ) {
    const { job, inputs } = run;
    this.rtols = rtolsAfter(job);
    this.asked = -Math.log10(Math.max(job.rtol, store.staysOnDevice ? ROUNDOFF.f32 : 0));
    this.digits = new Float64Array(inputs.count).fill(UNCHECKED);
    this.checked = new Uint8Array(inputs.count);
    this.checker = new Checker(run, solver, store.results);
  }

  /** Chooses from the members that a rung of the GPU begins with, and starts on their checks. */
  lookAhead(members: Uint32Array): void {
    const { settings, cores } = this.run;
    this.foreseen =
      settings.audit === "all" ? members : this.#spreadOver(members, AUDIT.rangeGrowth);
    // The check of a few members takes less time than a worker takes to start.
    if (cores.spare === 0 || members.length < AUDIT.leastRange) return;
    const [block] = this.#blocksOf(this.foreseen);
    this.checker.startAhead(block, this.rtols[0]);
  }

  /** Ends any check that was started ahead. */
  stop(): void {
    this.checker.stop();
  }

  /** Checks some of the members that a rung left ok. False if the device is to blame. */
  async check(members: Uint32Array, precision: Precision): Promise<boolean> {
    const sample = this.#sampleFrom(members, precision);
    let blamed = 0;
    for (const block of this.#blocksOf(sample)) {
      const { check, first } = await this.#compare(block);
      if (precision !== "f64") blamed += await this.#countBlamed(block, check, first);
    }
    this.stop();
    const digits = Array.from(sample, (member) => this.digits[member]);
    const fewest = digits.reduce((a, b) => Math.min(a, b), Infinity);
    if (blamed === 0 || blamed < AUDIT.shareToBlame * sample.length) {
      this.hasDoubts ||= !this.#agree(fewest);
      return true;
    }
    this.run.notes.add(failedDeviceNote(fewest));
    this.digitsOfDevice = Math.min(this.digitsOfDevice, fewest);
    for (const member of sample) this.digits[member] = UNCHECKED;
    return false;
  }

  /** If a sample was found wanting, checks all other members, and tightens each that needs it. */
  async settle(): Promise<void> {
    const { run, store, digits } = this;
    if (!this.hasDoubts || run.job.fixedStep !== undefined) return;
    const open = indicesWhere(
      allIndices(digits.length),
      (member) => outcomeOf(store.results, member) === Outcome.Ok && !this.#agree(digits[member]),
    );
    for (const block of this.#blocksOf(open)) {
      const { check } = await this.#compare(block);
      const rows = indicesWhere(allIndices(block.length), (i) => !this.#agree(digits[block[i]]));
      await this.#tighten(block, rows, check);
    }
    const tightened = this.findings?.tightened.length ?? 0;
    if (tightened > 0) run.notes.add(tightenedNote(tightened));
  }

  /** None if no member was checked. */
  get findings(): Audit | undefined {
    const { records } = this.store.results;
    const checked = indicesWhere(allIndices(this.checked.length), (i) => this.checked[i] === 1);
    if (checked.length === 0) return undefined;
    const inWhole = (test: (tightenedTo: number) => boolean): number[] =>
      Array.from(
        indicesWhere(checked, (member) => test(records[member * RECORD.end + RECORD.tightenedTo])),
        (member) => this.run.settings.firstMember + member,
      );
    let digits = this.digitsOfDevice;
    for (const member of checked)
      if (this.digits[member] !== UNCHECKED) digits = Math.min(digits, this.digits[member]);
    const unsettled = inWhole((tightenedTo) => tightenedTo === UNSETTLED);
    const deviceFailed = this.digitsOfDevice < Infinity;
    return {
      members: inWhole(() => true),
      digits,
      passed: !deviceFailed && unsettled.length === 0,
      tightened: inWhole((tightenedTo) => tightenedTo > 0 && tightenedTo !== UNSETTLED),
      unsettled,
      deviceFailed,
    };
  }

  #agree(digits: number): boolean {
    return digits >= AUDIT.shareOfDigits * -Math.log10(this.run.job.rtol);
  }

  #sampleFrom(members: Uint32Array, precision: Precision): Uint32Array {
    const { system, job, inputs, settings, notes } = this.run;
    const isOnCpu = precision === "f64";
    if (members.length === 0 || (isOnCpu && job.fixedStep !== undefined)) return new Uint32Array(0);
    if (settings.audit === "all") return members;

    const total = Math.max(settings.ensembleSize, settings.firstMember + inputs.count);
    const work = operationsOf(system, meanWorkOf(this.store.results, members));
    // A call of a live ensemble is a small part of a long run, and its check has to start afresh.
    if (work * total <= AUDIT.cheapWork && !job.live) return members;
    if (isOnCpu && work > AUDIT.cheapWork && total < AUDIT.leastRange) {
      notes.add(TOO_COSTLY_NOTE);
      return new Uint32Array(0);
    }
    if (isOnCpu) return this.#spreadOver(members, 1);
    const isOk = (member: number): boolean => outcomeOf(this.store.results, member) === Outcome.Ok;
    return keepingForeseen(this.foreseen, isOk, this.#spreadOver(members, AUDIT.rangeGrowth));
  }

  #spreadOver(members: Uint32Array, growth: number): Uint32Array {
    const { inputs, settings } = this.run;
    const before = Math.floor((settings.firstMember * members.length) / inputs.count);
    return sampleOf(members, before, growth);
  }

  *#blocksOf(members: Uint32Array): Generator<Uint32Array> {
    const { savePlaces, outputs } = this.run.job;
    const width = savePlaces.length * (outputs.names.length + outputs.sampled.length);
    const size = Math.ceil(AUDIT.valuesAtOnce / (width + RECORD.end));
    for (let first = 0; first < members.length; first += size)
      yield members.subarray(first, first + size);
  }

  /** Notes the digits of some members' first results, and gives those and their check. */
  async #compare(members: Uint32Array): Promise<{ check: CheckRun; first: Float64Array[] }> {
    const first = await this.store.read(members);
    const check = await this.checker.solveAgain(members, this.rtols[0]);
    for (const [i, member] of members.entries()) {
      // With a fixed step there is no tighter run to settle what a failure leaves open.
      if (!check.isOk(i) && this.run.job.fixedStep !== undefined) continue;
      this.digits[member] = check.digitsOf(i, first[i]);
      this.checked[member] = 1;
    }
    const failed = indicesWhere(allIndices(members.length), (i) => !check.isOk(i));
    if (failed.length > 0 && this.run.job.fixedStep === undefined) {
      // Rounding can stall a much tighter run of a member that is sound. One halfway there may
      // finish.
      const halfway = Math.sqrt(this.run.job.rtol * this.rtols[0]);
      const second = await this.checker.solveAgain(
        failed.map((i) => members[i]),
        halfway,
      );
      for (const [n, i] of failed.entries()) this.digits[members[i]] = second.digitsOf(n, first[i]);
    }
    return { check, first };
  }

  /**
   * Counts the members that the CPU gets right at the same settings, and the device far from right.
   */
  async #countBlamed(
    members: Uint32Array,
    check: CheckRun,
    first: Float64Array[],
  ): Promise<number> {
    const enough = this.asked - AUDIT.slack;
    const rows = indicesWhere(
      allIndices(members.length),
      (i) => check.isOk(i) && check.digitsOf(i, first[i]) < enough,
    );
    if (rows.length === 0) return 0;
    const { rtol } = this.run.job;
    const doubtful = rows.map((i) => members[i]);
    // One run may be accurate by luck.
    const same = await this.checker.solveAgain(doubtful, rtol);
    const looser = await this.checker.solveAgain(doubtful, AUDIT.looser * rtol);
    const isBlamed = (row: number, n: number): boolean => {
      const onCpu = [same, looser].map((run) => check.digitsOf(row, run.valuesOf(n)));
      const expected = Math.min(this.asked, ...onCpu);
      return expected >= enough && this.digits[members[row]] < expected - AUDIT.slack;
    };
    return rows.filter(isBlamed).length;
  }

  /** Solves some rows of a block ever more tightly, until each agrees with its last run. */
  async #tighten(block: Uint32Array, rows: Uint32Array, firstCheck: CheckRun): Promise<void> {
    const { store } = this;
    let last = firstCheck;
    let open = Array.from(rows, (row) => ({ member: block[row], row }));
    for (const rtol of this.rtols.slice(1)) {
      // A tighter run would only run out of steps again.
      const goOn = open.filter(({ row }) => outcomeOf(last.results, row) !== Outcome.MaxSteps);
      if (goOn.length === 0) break;
      const members = Uint32Array.from(goOn, ({ member }) => member);
      const next = await this.checker.solveAgain(members, rtol);
      const digits = goOn.map(({ row }, n) => next.digitsOf(n, last.valuesOf(row)));
      const settled = indicesWhere(allIndices(members.length), (n) => this.#agree(digits[n]));
      const settledMembers = settled.map((n) => members[n]);
      store.replace(settledMembers, resultsOf(next.results, settled));
      for (const n of settled) {
        this.digits[members[n]] = digits[n];
        store.results.records[members[n] * RECORD.end + RECORD.tightenedTo] = Math.round(
          -Math.log10(rtol),
        );
      }
      open = goOn.flatMap(({ member }, row) => (this.#agree(digits[row]) ? [] : [{ member, row }]));
      last = next;
    }
    for (const row of rows)
      if (!this.#agree(this.digits[block[row]])) this.#markUnsettled(block[row]);
  }

  #markUnsettled(member: number): void {
    const { results } = this.store;
    results.records[member * RECORD.end + RECORD.tightenedTo] = UNSETTLED;
    if (this.run.settings.audit === "all") setOutcome(results, member, Outcome.Unsettled);
  }
}
