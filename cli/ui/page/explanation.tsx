import type { VNode } from "preact";
import { block, inline } from "./text.ts";

/** Why an error happened and how to fix it, as far as it says. */
export function Explanation({ why, fix, link }: { why?: string; fix?: string; link?: string }): VNode {
  const row = (name: string, content: unknown): VNode | false =>
    !!content && (
      <div class={name.toLowerCase()}>
        <dt>{name}</dt>
        <dd>{content as string}</dd>
      </div>
    );
  const anchor = (
    <a href={link} target="_blank" rel="noreferrer" onClick={(event) => event.stopPropagation()}>{inline(link)}</a>
  );
  return (
    <dl class="explanation">
      {row("Why", why && block(why))}
      {row("Fix", fix && block(fix))}
      {row("Link", link && (/^https?:\/\//.test(link) ? anchor : inline(link)))}
    </dl>
  );
}
