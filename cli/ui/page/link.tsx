import type { ComponentChildren, VNode } from "preact";
import { hrefOf, type Setting, show } from "./view.ts";

interface LinkProps {
  to: Setting[];
  class?: string;
  title?: string;
  isCurrent?: boolean;
  children: ComponentChildren;
}

/** Leads to another view, in this tab of the browser or in a new one. */
export function Link({ to, isCurrent, children, ...attributes }: LinkProps): VNode {
  function onClick(event: MouseEvent): void {
    event.stopPropagation();
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show(...to);
  }
  return (
    <a href={hrefOf(...to)} aria-current={isCurrent ? "page" : undefined} onClick={onClick} {...attributes}>
      {children}
    </a>
  );
}
