/**
 * Reads any language's tree through its table of kinds.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import type { Kinds, Language } from "../languages/language.ts";

/** An argument, or a member of a collection. */
export interface Entry {
  key?: string;
  value: SgNode;
}

/** A call or a creation. */
export interface Call {
  node: SgNode;
  receiver?: SgNode;
  method: string;
}

export const startOf = (node: SgNode): number => node.range().start.index;
export const lineOf = (node: SgNode): number => node.range().start.line + 1;

export function contains(outer: SgNode, inner: SgNode): boolean {
  const [around, within] = [outer.range(), inner.range()];
  return around.start.index <= within.start.index && within.end.index <= around.end.index;
}

export const escapeRegExp = (text: string): string => text.replace(/[^\w\s]/g, "\\$&");

/** The last name in an expression such as `this.user.id`. */
export const lastName = (code: string): string => /(\w*)\W*$/.exec(code.slice(-100))![1];

/** A name's words, in lower case and with spaces between. */
export const wordsOf = (name: string): string =>
  name.replace(/([a-z\d])([A-Z])/g, "$1 $2").replace(/[\W_]+/g, " ").trim().toLowerCase();

export class Syntax {
  constructor(readonly language: Language) {}

  is(node: SgNode, ...parts: (keyof Kinds)[]): boolean {
    const kind = node.kind() as string;
    return parts.some((part) => this.language.kinds[part].includes(kind));
  }

  children(node: SgNode | null | undefined): SgNode[] {
    return node?.namedChildren().filter((child) => !this.is(child, "comment")) ?? [];
  }

  /** A node and all below it, in the order of the source. */
  *descendants(root: SgNode): Generator<SgNode> {
    for (const pending = [root]; pending.length;) {
      const node = pending.pop()!;
      yield node;
      for (const child of node.namedChildren().reverse()) pending.push(child);
    }
  }

  enclosing(node: SgNode, part: keyof Kinds): SgNode | undefined {
    return node.ancestors().find((ancestor) => this.is(ancestor, part));
  }

  /** The statements of a block, or the one that stands in its place. */
  statements(body: SgNode): SgNode[] {
    return this.is(body, "block") ? this.children(body).flatMap((child) => this.statements(child)) : [body];
  }

  /** The places where a variable is named. */
  uses(scope: SgNode, variable: string): SgNode[] {
    if (!scope.text().includes(variable)) return [];
    return [...this.descendants(scope)]
      .filter((node) => this.is(node, "variable") && node.text() === variable && !this.#isMemberName(node));
  }

  /** Some grammars have one kind for the variable `error` and for the last word of `log.error`. */
  #isMemberName(node: SgNode): boolean {
    return node.prev()?.kind() === "." && !this.is(node.parent()!, "binary");
  }

  unwrap(node: SgNode): SgNode {
    const [inner] = this.is(node, "wrapper") ? this.children(node) : [];
    return inner ? this.unwrap(inner) : node;
  }

  call(node: SgNode): Call {
    const callee = node.field("function") ?? node.field("name") ?? node.field("constructor") ?? node.field("type") ??
      node.namedChildren()[0];
    if (callee && (this.is(callee, "member") || /^qualified_(type|name)$/.test(callee.kind() as string))) {
      const parts = callee.namedChildren();
      const method = parts.at(-1)!.text().replace(/^\.|<.*/gs, "");
      if (!callee.text().includes("\\") || this.is(callee, "member")) return { node, receiver: parts[0], method };
    }
    const receiver = node.field("object") ?? node.field("scope") ?? undefined;
    return { node, receiver, method: callee?.text().slice(0, 100) ?? "" };
  }

  /** `receiver.method`, as the languages' tables match it. */
  nameOf({ receiver, method }: Call): string {
    return `${receiver?.text().slice(-100) ?? ""}.${method}`;
  }

  arguments({ node }: Call): Entry[] {
    const list = node.field("arguments") ?? node.namedChildren().find((child) => child.kind() === "arguments");
    return this.children(list).map((argument) => this.#entry(argument));
  }

  /** The members of a literal object, map, list or struct. */
  entries(node: SgNode): Entry[] | undefined {
    const collection = this.is(node, "creation") ? node.field("body") ?? node.field("initializer") : node;
    if (!collection || !this.is(collection, "collection")) return;
    return this.language.entries?.(collection) ?? this.children(collection).map((member) => this.#entry(member));
  }

  #entry(node: SgNode): Entry {
    if (node.kind() === "shorthand_property_identifier") return { key: node.text(), value: node };
    const parts = this.is(node, "entry") ? this.children(node) : [];
    const value = this.unwrap(parts.at(-1) ?? node);
    if (parts.length < 2) return { value };
    return { key: this.literal(this.unwrap(parts[0])) ?? /^\w+$/.exec(parts[0].text())?.[0] ?? "", value };
  }

  /** A string's text and the values inside it, in turn. */
  pieces(string: SgNode): (string | SgNode)[] {
    const children = string.namedChildren();
    if (!children.length) return [string.text().replace(/^@?["'`]|["'`]$/g, "")];
    return children.flatMap((child) => {
      if (this.is(child, "string")) return this.pieces(child);
      if (!this.is(child, "hole")) return /_(start|end|quote)$/.test(child.kind() as string) ? [] : [child.text()];
      if (this.is(child, "variable", "member", "subscript", "call")) return [child];
      return child.namedChildren().filter((part) => !/brace/.test(part.kind() as string)).slice(0, 1);
    });
  }

  /** The text of a string with no value inside. */
  literal(node: SgNode | undefined): string | undefined {
    if (!node || !this.is(node, "string")) return;
    const pieces = this.pieces(node);
    return pieces.every((piece) => typeof piece === "string") ? pieces.join("") : undefined;
  }

  /** The name that a function is declared with, or assigned to. */
  functionName(fn: SgNode | undefined): string {
    if (!fn) return "";
    const parent = fn.parent()!;
    const named = this.is(parent, "assignment", "entry") ? this.children(parent)[0] : undefined;
    return lastName((fn.field("name") ?? (named?.id() === fn.id() ? undefined : named))?.text() ?? "");
  }
}
