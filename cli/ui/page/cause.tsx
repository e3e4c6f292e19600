/**
 * A cause, as the first screen and the Why tab both show it.
 *
 * @module
 */
import type { VNode } from "preact";
import type { Condition } from "../../causes/conditions.ts";
import type { Finding } from "../../causes/findings.ts";
import type { Growth } from "../../causes/growth.ts";
import type { Cause } from "../../questions/why.ts";
import { count, duration, percent } from "../../render/quantities.ts";
import { waitName } from "../../waits.ts";
import { inline } from "./text.ts";
import { stretchText, timeText } from "./time.ts";

export function ConditionText({ field, operator, value, service }: Condition | Finding): VNode {
  const text = typeof value === "string" && value ? value : JSON.stringify(value);
  return (
    <code class="condition">
      {inline(field)} <span class="dim">{operator}</span> <b>{inline(text, 120)}</b>
      {service !== undefined && <span class="dim">{` in ${inline(service)}`}</span>}
    </code>
  );
}

export function Conditions({ conditions }: Pick<Cause, "conditions">): VNode {
  return (
    <span class="conditions">
      {conditions.map((condition, index) => (
        <span key={index}>
          {index > 0 && <span class="dim">and</span>} <ConditionText {...condition} />
          {" "}
        </span>
      ))}
    </span>
  );
}

/** @param verb What the subject does, such as `fail`. */
export function rateText({ rate, outsideRate, baselineRate }: Cause, verb: string): string {
  const before = baselineRate === null ? "" : ` and ${percent(baselineRate)} before`;
  return `${percent(rate)} of those requests ${verb}, against ${percent(outsideRate)} of the others${before}`;
}

export function whenText({ began, ended }: Pick<Cause, "began" | "ended">): string | undefined {
  if (began) return ended ? stretchText(began, ended) : `Since ${timeText(began)}`;
  return ended ? `Until ${timeText(ended)}` : undefined;
}

/** A row of a `dl.explanation` for each call that took longer than it does otherwise. */
export function Growths({ grew }: { grew: Growth[] }): VNode {
  return (
    <>
      {grew.map((growth, index) => {
        const { service, ms, usualMs, count: calls = 0, usualCount = 0 } = growth;
        return (
          <div key={index}>
            <dt>Waiting</dt>
            <dd>
              <code>{inline(waitName(growth), 120)}</code> in {inline(service)}: <b>{duration(ms)}</b>, against{" "}
              {duration(usualMs)}
              {calls >= usualCount + 1 && `, in ${count(calls)} calls against ${count(usualCount)}`}
            </dd>
          </div>
        );
      })}
    </>
  );
}
