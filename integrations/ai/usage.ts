/**
 * A call's tokens, in the forms of the AI SDK's versions, and what they cost.
 *
 * @module
 */
import type { AiUsage } from "../../schema/types.ts";

/** What a million tokens of a model cost, in any one currency. */
export interface Price {
  /** Of the prompt. */
  input: number;
  /** Of the answer, reasoning included. 0 by default, as for an embedding model. */
  output?: number;
  /** Of the prompt, when read from the provider's cache. `input` by default. */
  cacheRead?: number;
  /** Of the prompt, when written to that cache. `input` by default. */
  cacheWrite?: number;
}

/** The counts that a step and an event both have. */
export const COUNTS = [
  "input_tokens",
  "output_tokens",
  "cache_read_tokens",
  "cache_write_tokens",
  "reasoning_tokens",
] as const;

export type Tokens = Pick<AiUsage, typeof COUNTS[number]>;

/** Version 5 has plain numbers, later ones have objects, and an embedding has `tokens`. */
export interface Usage {
  inputTokens?: number | { total?: number; cacheRead?: number; cacheWrite?: number };
  outputTokens?: number | { total?: number; reasoning?: number };
  cachedInputTokens?: number;
  reasoningTokens?: number;
  tokens?: number;
}

/** Providers say NaN, null or nothing for what they do not know. */
const known = (count: unknown): number | undefined => Number.isFinite(count) ? count as number : undefined;

export function tokensOf(usage: Usage | undefined): Tokens {
  const { inputTokens, outputTokens, cachedInputTokens, reasoningTokens, tokens } = usage ?? {};
  const input = typeof inputTokens === "object" ? inputTokens : { total: inputTokens ?? tokens };
  const output = typeof outputTokens === "object" ? outputTokens : { total: outputTokens };
  return {
    input_tokens: known(input?.total),
    output_tokens: known(output?.total),
    cache_read_tokens: known(input?.cacheRead ?? cachedInputTokens),
    cache_write_tokens: known(input?.cacheWrite),
    reasoning_tokens: known(output?.reasoning ?? reasoningTokens),
  };
}

/** Nothing unless the provider has said how long the prompt was. */
export function costOf(tokens: Tokens, price: Price): number | undefined {
  const { input_tokens, output_tokens = 0, cache_read_tokens: read = 0, cache_write_tokens: written = 0 } = tokens;
  if (input_tokens === undefined) return;
  const { input, output = 0, cacheRead = input, cacheWrite = input } = price;
  const fresh = Math.max(input_tokens - read - written, 0);
  return exact((fresh * input + read * cacheRead + written * cacheWrite + output_tokens * output) / 1e6);
}

/** Without the noise that binary fractions leave in a sum. */
export function exact(sum: number): number {
  return Number(sum.toPrecision(12));
}
