import type { SgNode } from "@ast-grep/napi";
import type { SourceFile } from "../code/source_file.ts";

/** Text to put into a file. A fix only ever adds. */
export interface Insertion {
  at: number;
  text: string;
}

/** What a rule has to say about one place. */
export interface Problem {
  node: SgNode;
  message: string;
  fix: string;
  /** A statement to write there. */
  suggestion?: string;
  /** What `--fix` does. */
  insertions?: Insertion[];
  /** Makes it a candidate, which stands only if the rule's `compare` keeps it. */
  subject?: string;
}

/** A candidate, once every file has been read. */
export interface Candidate {
  subject: string;
  /** Candidates are compared with those of the same group. */
  group: string;
  file: string;
  line: number;
  message: string;
  fix: string;
}

export interface Rule {
  name: string;
  summary: string;
  why: string;
  /** For a rule that was right less than nine times in ten. docs/lint.md has the figures. */
  isOffByDefault?: boolean;
  check(file: SourceFile): Iterable<Problem>;
  /** Gives the candidates of one group that are findings. */
  compare?<Each extends Candidate>(candidates: Each[]): Each[];
}
