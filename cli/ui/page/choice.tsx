import type { VNode } from "preact";

interface ChoiceProps {
  label: string;
  value: string;
  /** Each value, and its words. */
  choices: string[][];
  choose(value: string): void;
}

export function Choice({ label, value, choices, choose }: ChoiceProps): VNode {
  return (
    <select
      class="button"
      aria-label={label}
      value={value}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {choices.map(([choice, words]) => <option key={choice} value={choice}>{words}</option>)}
      {!choices.some(([choice]) => choice === value) && <option value={value}>Custom</option>}
    </select>
  );
}
