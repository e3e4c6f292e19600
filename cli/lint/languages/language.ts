/**
 * What the rules need to know of a language. A new one is a file that fills this in, and a line in `mod.ts`.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";

export type Level = "debug" | "info" | "warn" | "error" | "fatal";

/** The grammar's names for the nodes that play each part. */
export interface Kinds {
  call: string[];
  /** `new T(…)`, or a struct literal. */
  creation: string[];
  /** `a.b`, with the object first and the name last. */
  member: string[];
  subscript: string[];
  variable: string[];
  string: string[];
  /** What holds a value inside a string. */
  hole: string[];
  binary: string[];
  /** A literal object, map or list. */
  collection: string[];
  /** A value with its key or name before it, if it has one. */
  entry: string[];
  /** What passes the value of its first child on: brackets, spreads, `await`. */
  wrapper: string[];
  assignment: string[];
  block: string[];
  function: string[];
  loop: string[];
  condition: string[];
  throw: string[];
  /** What `errorBranch` is asked about. */
  errorBranch: string[];
  comment: string[];
}

/** Code that runs when something has failed. */
export interface ErrorBranch {
  node: SgNode;
  body: SgNode;
  /** The variable that holds the error. */
  error?: string;
  /** The code whose failure this is. */
  attempt?: SgNode | null;
  /** The types that it catches, with any filter on them. None means all. */
  caught?: string;
  /** Whether the error goes on to later code, as Go's can. */
  outlives?: boolean;
}

/** A log statement to suggest. All but `level` is source code. */
export interface Statement {
  receiver: string;
  level: Level;
  /** With its quotes. */
  message: string;
  error?: string;
  fields: [name: string, value: string][];
}

export interface Logger {
  name: string;
  /** Matches a file that imports it. */
  imported?: RegExp;
  /** Matches a manifest that depends on it. */
  dependency?: RegExp;
  /** Matches a receiver, or the line that declares one, that can only be this logger. */
  origin?: RegExp;
  /** What it is usually called. */
  receiver: string;
  /** Whether it keeps values apart from the message. */
  takesFields: boolean;
  write(statement: Statement): string;
  /** The text before and after a lone message that adds the error to it. Only given where that cannot go wrong. */
  addError?(error: string): [before: string, after: string];
}

/** wide's own API in a language. Calls are matched as `receiver.method`. */
export interface WideApi {
  /** Makes an error with why and fix. */
  error: RegExp;
  /** How its two members are written. */
  explanation: string;
  /** Opens an event that has to be emitted. */
  open: RegExp;
  /** How to have an opened logger emitted. */
  emitting(logger: string): string;
  /** The receiver whose every call is an event of its own. */
  oneLine: RegExp;
  /** Whether a file has this name from wide, where another library may have it too. */
  provides?(name: string, source: string): boolean;
}

export interface Language {
  name: string;
  /** The grammar for each file extension. */
  grammars: Record<string, string>;
  /** The package of a grammar that ast-grep does not have built in. */
  parser?: string;
  /** Syntax that is newer than the grammar, and a stand-in that it reads. That is padded to the same length. */
  standIns?: [RegExp, string][];
  /** Match file names. */
  manifests: RegExp;
  testFiles: RegExp;
  generatedFiles?: RegExp;
  kinds: Kinds;
  errorBranch(node: SgNode): ErrorBranch | undefined;
  /** A collection's keys and values, where the grammar has no node for an entry. */
  entries?(collection: SgNode): { key?: string; value: SgNode }[] | undefined;
  /** What to call an error that a branch has not named. */
  errorName: string;
  /** Matches what reaches the current error without naming it. */
  currentError?: RegExp;
  /** Matches a statement that passes `ERROR` on as it is. */
  rethrow: RegExp;
  /** Matches the head of a function that answers requests, with its annotations. */
  handler: RegExp;
  /** Matches a request's whole body or header set. */
  wholeRequest: RegExp;
  /** Matches `receiver.method` of a call that writes to the terminal. */
  print: RegExp;
  /** Log functions with no receiver, and their levels. */
  logFunctions?: Record<string, Level>;
  /** Matches receivers that are loggers, though their names do not say so. */
  loggerReceiver?: RegExp;
  /** Whether fields follow the message as keys and values in turn. */
  hasPairedFields?: boolean;
  /** The most telling first. The last is for a project that has none. */
  loggers: Logger[];
  wide?: WideApi;
}
