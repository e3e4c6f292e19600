import { globMatcher } from "../glob.ts";
import { NAME_BYTES, WINDOW_BYTES } from "../limit/limits.ts";
import { cut, fits } from "../limit/utf8.ts";
import { builtInDetectors, type Detector, detector, IP_DETECTORS, PHONE_DETECTOR, type Span } from "./detectors.ts";
import { secretNameTest } from "./secret_names.ts";
import { traitsOf, UNICODE } from "./traits.ts";

/** What to mask besides the built-in secret names and patterns, and what to spare. */
export interface RedactOptions {
  /** More names whose values are masked, ignoring case and separators. */
  keys?: readonly string[];
  /** Globs of paths whose values are masked, such as `"user.address"` or `"orders.*.note"`. */
  paths?: readonly string[];
  /** Expressions whose matches are masked in every string. Their speed is the caller's to watch. */
  patterns?: readonly RegExp[];
  /** Globs of paths whose values are never masked, such as `"user.email"`. */
  allow?: readonly string[];
  /** Mask IP addresses. */
  ip?: boolean;
  /** Mask phone numbers in international form. */
  phone?: boolean;
}

/** What is known of a member's name. */
export interface NameVerdict {
  /** Whether its value is masked. */
  readonly isSecret: boolean;
  /** The name as it is written, if that differs (SPEC 11.4). */
  readonly renamed: string | undefined;
}

export const MASK = "[REDACTED]";

/** Names that come from users would otherwise fill the cache for ever. */
const CACHED_NAMES = 4096;

/** Decides what is masked (SPEC 11). */
export class Redactor {
  /** Says whether a path is to be masked (true) or spared (false). Absent when there are no globs. */
  readonly judgePath: ((path: string) => boolean | undefined) | undefined;
  readonly #isSecretName: (name: string) => boolean = () => false;
  readonly #detectors: Detector[] = [];
  /** The detectors that a text needs, by its traits. */
  readonly #detectorsByTraits: (Detector[] | undefined)[] = Array.from({ length: 2 * UNICODE });
  readonly #verdicts = new Map<string, NameVerdict>();

  constructor(options: RedactOptions | false) {
    if (!options) return;
    const { keys = [], paths = [], patterns = [], allow = [], ip, phone } = options;
    this.#isSecretName = secretNameTest(keys);
    this.#detectors = [
      ...builtInDetectors(this.#isSecretName),
      ...ip ? IP_DETECTORS : [],
      ...phone ? [PHONE_DETECTOR] : [],
      ...patterns.map(({ source, flags }) => detector(0, new RegExp(source, `${flags.replace(/[gy]/g, "")}g`))),
    ];
    if (paths.length || allow.length) {
      const isAllowed = globMatcher(allow, "."), isMasked = globMatcher(paths, ".");
      this.judgePath = (path) => isAllowed(path) ? false : isMasked(path) || undefined;
    }
  }

  judgeName(name: string): NameVerdict {
    let verdict = this.#verdicts.get(name);
    if (!verdict) {
      const shown = cut(this.maskText(name, NAME_BYTES), NAME_BYTES);
      verdict = { isSecret: this.#isSecretName(name), renamed: shown === name ? undefined : shown };
      if (this.#verdicts.size >= CACHED_NAMES) this.#verdicts.clear();
      if (name.length <= NAME_BYTES) this.#verdicts.set(name, verdict);
    }
    return verdict;
  }

  /**
   * Masks the secrets in the first `bytes` of a text, and drops the rest. A secret that straddles that point is
   * still masked whole (SPEC 12.2). Masks can make the result longer than `bytes`.
   */
  maskText(text: string, bytes: number): string {
    let headEnd = text.length;
    if (!fits(text, bytes)) {
      text = cut(text, bytes + WINDOW_BYTES);
      headEnd = cut(text, bytes).length;
    }
    const traits = traitsOf(text);
    if (traits & UNICODE) text = text.toWellFormed();
    const detectors = this.#detectorsByTraits[traits] ??= this.#detectors.filter(({ needs }) => !(needs & ~traits));
    if (detectors.length === 0 && headEnd === text.length) return text;

    let result = "", shownUpTo = -1;
    for (const [start, end] of findSpans(text, detectors)) {
      if (start >= headEnd) break;
      if (start > shownUpTo) result += text.substring(shownUpTo, start) + MASK;
      shownUpTo = Math.max(shownUpTo, end);
    }
    return shownUpTo < headEnd ? result + text.substring(shownUpTo, headEnd) : result;
  }
}

function findSpans(text: string, detectors: Detector[]): Span[] {
  const spans: Span[] = [];
  for (const { pattern, span } of detectors) {
    pattern.lastIndex = 0;
    for (let match; (match = pattern.exec(text));) {
      const found = span(match, match.index, pattern.lastIndex, pattern);
      if (found && found[0] < found[1]) spans.push(found);
      // A user's pattern can match nothing, and would do so for ever.
      if (!match[0]) pattern.lastIndex += text.codePointAt(pattern.lastIndex)! > 0xffff ? 2 : 1;
    }
  }
  return spans.length > 1 ? spans.sort((a, b) => a[0] - b[0]) : spans;
}
