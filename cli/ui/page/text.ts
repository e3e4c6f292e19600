import { printable } from "../../../core/base/printable.ts";
import { shorten } from "../../render/quantities.ts";

/** Log text for one line, with what could hide or reorder its neighbours spelled out. */
export function inline(text: unknown, most = 300): string {
  return printable(shorten(`${text ?? ""}`, most));
}

/** The same for text that keeps its lines. */
export function block(text: unknown): string {
  return `${text}`.split(/\r?\n/).map((line) => printable(line.replaceAll("\t", "  "))).join("\n");
}

/** Those of some facts that are there, on one line. */
export function facts(...all: unknown[]): string {
  return all.filter(Boolean).map((fact) => inline(fact)).join(" · ");
}

/** A message of the command's, as a sentence. */
export const sentence = (message: string): string => inline(message[0].toUpperCase() + message.slice(1), 2000);
