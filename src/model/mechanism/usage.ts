// Which versions and functions a model needs: those that its expressions use, and so on from there.
import { isLaw, type Draft, type Part } from "./draft.js";
import { keyOf, type Version } from "./history.js";
import type { Remarks } from "./remarks.js";
import type { UndefinedName } from "./undefined-names.js";

/** Why a draft cannot be used, if that is so. */
function flawOf({ fault, missing: [first] }: Draft): string | undefined {
  if (fault) return `its IF could not be read (${fault.message.replace(/\.$/, "")}).`;
  return first && `its IF needs ${first.name}, which is not defined.`;
}

export class Usage {
  /** In the order of their first use. */
  readonly parts = new Set<Part>();
  /** By name in small letters. */
  readonly missing = new Map<string, UndefinedName>();
  lawWithAir: Draft["lawWithAir"];
  private readonly taken = new Set<Draft>();

  constructor(
    private readonly draftOf: (version: Version) => Draft,
    private readonly remarks: Remarks,
  ) {}

  take(draft: Draft): void {
    this.taken.add(draft);
    for (const part of draft.uses) this.parts.add(part);
    for (const { place, reason } of draft.warnings) this.remarks.warn(place, reason);
    for (const missing of draft.missing) {
      const key = missing.name.toLowerCase() + (missing.parameters ? "()" : "");
      if (!this.missing.has(key)) this.missing.set(key, missing);
    }
    this.lawWithAir ??= draft.lawWithAir;
  }

  /** Takes in all that the parts so far use. Throws the first fault among them. */
  complete(): void {
    // The set grows while it is walked.
    for (const part of this.parts) {
      const draft = this.#draft(part);
      if (!this.taken.has(draft)) this.take(draft);
    }
    for (const { fault } of this.taken) if (fault) throw fault;
  }

  /** The keys of the variables whose IFs lead to a fault or an undefined name, with the reasons. */
  unreadableChoices(): Map<string, string> {
    const users = new Map<Part, Part[]>([...this.parts].map((part) => [part, []]));
    const flaws = new Map<Part, string>();
    for (const part of this.parts) {
      const draft = this.#draft(part);
      for (const used of draft.uses) users.get(used)?.push(part);
      const flaw = flawOf(draft);
      if (flaw) flaws.set(part, flaw);
    }
    const choices = new Map<string, string>();
    // The map grows while it is walked.
    for (const [part, flaw] of flaws) {
      if (!isLaw(part) && part.choice) choices.set(keyOf(part), flaw);
      else for (const user of users.get(part) ?? []) if (!flaws.has(user)) flaws.set(user, flaw);
    }
    return choices;
  }

  #draft(part: Part): Draft {
    return isLaw(part) ? part.draft : this.draftOf(part);
  }
}
