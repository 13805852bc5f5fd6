// How the solver fared, in a form that merges across chunks.
import { mergeAudits } from "../accuracy/findings.js";
import { auditWarnings } from "../accuracy/warnings.js";
import type { Result, Status } from "../api/types.js";
import { allIndices } from "../job/indices.js";
import { mix, WORD } from "./random.js";
import type { Health } from "./types.js";
import { plural } from "./wording.js";

const FAILURES_KEPT = 5;
const NOTES_KEPT = 12;
const SAMPLE_SIZE = 400;

/**
 * The members whose hashes are least: an even sample, and the same one however the members were cut
 * into chunks.
 */
function evenSample(members: readonly number[]): number[] {
  // Sorting all of a large chunk would cost more than summarising it, so most are ruled out first.
  // About twice the sample lies below this threshold.
  const threshold = (2 * SAMPLE_SIZE * WORD) / members.length;
  const likely = members.filter((member) => mix(member) < threshold);
  const candidates = likely.length >= SAMPLE_SIZE ? likely : [...members];
  return candidates.sort((a, b) => mix(a) - mix(b)).slice(0, SAMPLE_SIZE);
}

function addCounts<T extends Readonly<Partial<Record<string, number>>>>(a: T, b: T): T {
  return Object.fromEntries(
    Object.keys({ ...a, ...b }).map((key) => [key, (a[key] ?? 0) + (b[key] ?? 0)]),
  ) as T;
}

/** The places in a result of the members that are ok. */
export function okMembers({ size, failed }: Result): Uint32Array {
  const bad = new Set(failed);
  const all = allIndices(size);
  return bad.size === 0 ? all : all.filter((member) => !bad.has(member));
}

export function healthOf(
  result: Result,
  seconds: { readonly sample: number; readonly summarise: number },
): Health {
  const { size, firstMember, failed, backend, adapter, precisions, audit } = result;
  const statuses: Partial<Record<Status, number>> = { ok: size - failed.length };
  for (const member of failed) {
    const { status } = result.member(member);
    statuses[status] = (statuses[status] ?? 0) + 1;
  }
  const sampleOf = (members: ArrayLike<number>): number[] =>
    evenSample(Array.from(members, (member) => firstMember + member));
  return {
    members: size,
    failed: failed.length,
    statuses,
    precisions,
    backends: [adapter ? { backend, adapter } : { backend }],
    audit,
    notes: result.notes,
    failures: failed.slice(0, FAILURES_KEPT).map((member) => result.member(member).message),
    sample: { failed: sampleOf(failed), ok: sampleOf(okMembers(result)) },
    seconds: { ...result.seconds, ...seconds },
  };
}

/**
 * A note that starts with a number of members speaks of one chunk, so those that go on alike are
 * added up.
 */
function mergeNotes(notes: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const note of notes) {
    const [, count = "0", rest = note] = /^([\d,]+) members? (.*)/s.exec(note) ?? [];
    counts.set(rest, (counts.get(rest) ?? 0) + Number(count.replaceAll(",", "")));
  }
  return [...counts]
    .slice(0, NOTES_KEPT)
    .map(([rest, count]) => (count === 0 ? rest : `${plural(count, "member")} ${rest}`));
}

/** Reasons to distrust members that are reported as ok. */
export function warningsOf({ audit, members, failed }: Health): string[] {
  return auditWarnings(audit, members - failed);
}

/** `a` is for the earlier members, if there are any. */
export function mergeHealth(a: Health | undefined, b: Health): Health {
  if (!a) return b;
  const backends = new Map(
    [...a.backends, ...b.backends].map((entry) => [
      `${entry.backend} ${entry.adapter?.name}`,
      entry,
    ]),
  );
  return {
    members: a.members + b.members,
    failed: a.failed + b.failed,
    statuses: addCounts(a.statuses, b.statuses),
    precisions: addCounts(a.precisions, b.precisions),
    backends: [...backends.values()],
    audit: mergeAudits(a.audit, b.audit),
    notes: mergeNotes([...a.notes, ...b.notes]),
    failures: [...a.failures, ...b.failures].slice(0, FAILURES_KEPT),
    sample: {
      failed: evenSample([...a.sample.failed, ...b.sample.failed]),
      ok: evenSample([...a.sample.ok, ...b.sample.ok]),
    },
    seconds: addCounts(a.seconds, b.seconds),
  };
}
