import type { ComponentChildren, VNode } from "preact";
import { block, inline } from "./text.ts";

/** A labelled line of a `dl.explanation`, if there is something to say. */
export function Line({ name, children }: { name: string; children: ComponentChildren }): VNode | null {
  return !children ? null : (
    <div class={name.toLowerCase()}>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

interface ExplanationProps {
  why?: string;
  fix?: string;
  link?: string;
  /** Lines that come before those. */
  children?: ComponentChildren;
}

/** Why an error happened and how to fix it, as far as it says. */
export function Explanation({ why, fix, link, children }: ExplanationProps): VNode | null {
  const anchor = (
    <a href={link} target="_blank" rel="noreferrer" onClick={(event) => event.stopPropagation()}>{inline(link)}</a>
  );
  return !(why || fix || link || children) ? null : (
    <dl class="explanation">
      {children}
      <Line name="Why">{why && block(why)}</Line>
      <Line name="Fix">{fix && block(fix)}</Line>
      <Line name="Link">{link && (/^https?:\/\//.test(link) ? anchor : inline(link))}</Line>
    </dl>
  );
}
