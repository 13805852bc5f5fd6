// Triggers that tell one instant of time from the next. Our events look just past each time, so
// they would take `t > 5` for true at 5, and never see `t == 5`.
import { Binding, comparison, numeral, signed, sum, type Formula } from "./formula.js";
import { all } from "./operators.js";

/** An instant lasts this share of its time, or of this if that is more: some fifty roundings. */
const INSTANT = 1e-14;
const TIME = "t";
/** Each relation, with its two sides exchanged. */
const MIRRORED = new Map([
  ["eq", "eq"],
  ["neq", "neq"],
  ["lt", "gt"],
  ["geq", "leq"],
]);

function endOf(moment: Formula): Formula {
  const time = Number(moment.text);
  if (Number.isFinite(time)) return numeral(time + INSTANT * Math.max(Math.abs(time), INSTANT));
  const text = `${INSTANT}*max(abs(${moment.text}), ${INSTANT})`;
  return sum(moment, { text, binding: Binding.Product });
}

/** A relation of the time to another value, if it is one that changes as that instant ends. */
export function withInstant(relation: string, args: readonly Formula[]): Formula | undefined {
  const side = args.findIndex(({ text }) => text === TIME);
  if (args.length !== 2 || side === -1 || args[1 - side].text === TIME) return undefined;
  const [time, moment] = [args[side], args[1 - side]];
  const isNotPast = comparison(time, "<=", endOf(moment));
  const isNow = all(comparison(time, ">=", moment), isNotPast);
  switch (side === 0 ? relation : MIRRORED.get(relation)) {
    case "eq":
      return isNow;
    case "neq":
      return signed("!", isNow);
    case "leq":
      return isNotPast;
    case "gt":
      return comparison(time, ">", endOf(moment));
    default:
      return undefined;
  }
}
