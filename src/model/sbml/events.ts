// A file's events, as the model's.
import type { EventSpec, Expression } from "../spec.js";
import type { Context } from "./context.js";
import { childOf, faultIn, flagIn, idIn, listIn, mathIn, textIn } from "./elements.js";
import { call, expressionOf } from "./formula.js";
import { assignmentsOf } from "./quantities.js";
import type { Element } from "./xml.js";

/** `canWait` is whether anything could happen between its trigger and its firing. */
function valuesOf(event: Element, canWait: boolean, context: Context): Record<string, Expression> {
  const { quantities, names, forms } = context;
  const keeps = flagIn(event, "useValuesFromTriggerTime", true) && canWait;
  const values = new Map<string, Expression>();
  for (const assignment of assignmentsOf(event)) {
    const target = quantities.targetOf(assignment, "variable");
    const holder = forms.holderOf(target);
    if (values.has(holder)) throw faultIn(assignment, "sets what its event has set already.");
    const math = names.mathOf(assignment);
    const isKept = keeps && typeof expressionOf(math) === "string";
    values.set(
      holder,
      expressionOf(forms.heldForm(target, isKept ? call("atTrigger", [math]) : math)),
    );
  }
  return Object.fromEntries(values);
}

function triggerOf(event: Element, { names }: Context): EventSpec {
  const trigger = childOf(event, "trigger");
  if (!trigger || !mathIn(trigger)) return { when: "0" };
  return {
    when: names.mathOf(trigger, { ...names.globals, isTrigger: true }).text,
    ...(!flagIn(trigger, "initialValue", true) && { atStart: true }),
    ...(!flagIn(trigger, "persistent", true) && { persistent: false }),
  };
}

/** `hasOthers` is whether a JSON model adds events of its own. */
export function addEvents(context: Context, hasOthers: boolean): void {
  const { model, names, sections } = context;
  const events = listIn(model, "listOfEvents");
  for (const [i, event] of events.entries()) {
    const [delay, priority] = ["delay", "priority"].map((name) => {
      const part = childOf(event, name);
      return part && mathIn(part) && expressionOf(names.mathOf(part));
    });
    const canWait = delay !== undefined || events.length > 1 || hasOthers;
    sections.origins.set(`events[${i}]`, event);
    sections.events.push({
      ...(textIn(event, "id") && { name: idIn(event) }),
      ...triggerOf(event, context),
      ...(delay !== undefined && { delay }),
      ...(priority !== undefined && { priority }),
      set: valuesOf(event, canWait, context),
    });
  }
}
