import type { VNode } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import { SHORT_NAMES } from "../../filter/terms.ts";
import { quoted } from "../../filter/text.ts";
import { count } from "../../render/quantities.ts";
import { fresh, useAnswer } from "./ask.ts";
import { inline } from "./text.ts";
import { asking } from "./view.ts";

interface Suggestion {
  label: string;
  hint?: string;
  /** What the text before the caret becomes. */
  completed: string;
}

/** The term that is being typed: what starts it, its name, and after an operator and any earlier values, its value. */
const LAST_TERM = /((?:^|[\s(])-?(?:has:)?)([^\s()"=!<>~]*)(?:(!?[=~])(?:[^\s"(),]*,)*("[^"]*|[^\s"(),]*))?$/;
const WORDS = [["is:failed", "failures"], ["is:stream", "streams"], ["has:", "a field that is there"]]
  .concat([["since=", "15m, or 17:30"], ["until=", "15m, or 17:30"], ["request:(", "any event of the request"]]);
const [MOST_SUGGESTIONS, TYPING_MS] = [10, 120];

function useSettled(text: string | undefined): string | undefined {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

/** @param typed The text before the caret, while suggestions are wanted. */
function useSuggestions(typed: string | undefined, isName: boolean): Suggestion[] {
  const [, start = "", name = "", operator, value = ""] = LAST_TERM.exec(typed ?? "") ?? [];
  const isActive = typed !== undefined && LAST_TERM.test(typed);
  const names = useAnswer("names", isActive ? asking(["where", ""]) : undefined, "").answer?.fields ?? [];
  const question = isActive && operator && !/^(since|until|duration)$/.test(name)
    ? asking(["field", name], ["part", value.replace('"', "")])
    : undefined;
  const settled = useSettled(question), values = fresh(useAnswer("values", settled, ""))?.values;
  if (!isActive) return [];
  if (operator) {
    return (settled === question && values || []).map((each) => ({
      label: each.value || '""',
      hint: each.count === undefined ? "" : count(each.count),
      completed: `${typed.slice(0, typed.length - value.length)}${quoted(each.value)} `,
    }));
  }
  const [before, wanted] = [typed.slice(0, typed.length - name.length), name.toLowerCase()];
  const isBare = isName || start.endsWith("has:");
  const short = [...SHORT_NAMES].filter(([, field]) => names.some((each) => each.field === field));
  const offered = [
    ...short.map(([field]) => [field, "", isBare ? "" : "="]),
    ...names.filter(({ field }) => !/^(wide|timestamp)$/.test(field) && !(isName && field.includes("[]")))
      .map(({ field, values }) => [field, values.slice(0, 3).map(({ value }) => value).join(", "), isBare ? "" : "="]),
    ...isBare ? [] : WORDS,
  ].filter(([label]) => label.toLowerCase().includes(wanted));
  const rank = ([label]: string[]): number => Number(!label.toLowerCase().startsWith(wanted));
  return offered.sort((a, b) => rank(a) - rank(b)).map(([label, hint, after]) => ({
    label,
    hint,
    completed: before + (after === undefined || isName ? label : quoted(label) + after),
  }));
}

interface CompleterProps {
  label: string;
  id?: string;
  placeholder?: string;
  /** Whether it takes one field's name, and not a filter. */
  isName?: boolean;
  text: string;
  setText(text: string): void;
  onSubmit(text: string): void;
  /** Backspace was pressed anew, with nothing left to delete. */
  onEmptyBackspace?(): void;
}

/** An input that suggests the names of fields, and their values. */
export function Completer(props: CompleterProps): VNode {
  const { label, id, placeholder, isName = false, text, setText, onSubmit, onEmptyBackspace } = props;
  const [caret, setCaret] = useState<number>();
  const [chosen, choose] = useState(-1);
  const listId = useId();
  const suggestions = useSuggestions(caret === undefined ? caret : text.slice(0, caret), isName)
    .slice(0, MOST_SUGGESTIONS);
  const close = (): void => (setCaret(undefined), choose(-1));
  const submit = (whole: string): void => (close(), onSubmit(whole.trim()));

  function accept({ completed }: Suggestion): void {
    if (isName) return submit(completed);
    setText(completed + text.slice(caret));
    setCaret(completed.endsWith(" ") ? undefined : completed.length);
    choose(-1);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { key, repeat, shiftKey, isComposing } = event, input = event.currentTarget as HTMLInputElement;
    const step = key === "ArrowDown" ? 1 : key === "ArrowUp" ? -1 : 0;
    if (isComposing) return;
    if (key === "Escape") suggestions.length ? close() : input.blur();
    else if (key === "Backspace" && !input.value && !repeat) onEmptyBackspace?.();
    else if (key === "Enter") suggestions[chosen] ? accept(suggestions[chosen]) : submit(input.value);
    else if (key === "Tab" && !shiftKey && text && suggestions.length) accept(suggestions[Math.max(chosen, 0)]);
    else if (step && !suggestions.length) setCaret(input.selectionStart!);
    else if (step) choose((Math.max(chosen, step > 0 ? -1 : 0) + step + suggestions.length) % suggestions.length);
    else return;
    event.preventDefault();
  }

  return (
    <div class="completer">
      <input
        id={id}
        role="combobox"
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={suggestions.length > 0}
        aria-controls={listId}
        aria-activedescendant={suggestions[chosen] && `${listId}-${chosen}`}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        placeholder={placeholder}
        value={text}
        onInput={(
          { currentTarget },
        ) => (setText(currentTarget.value), setCaret(currentTarget.selectionStart!), choose(-1))}
        onClick={({ currentTarget }) => setCaret(isName ? 0 : currentTarget.selectionStart!)}
        onBlur={close}
        onKeyDown={onKeyDown}
      />
      <ul id={listId} role="listbox" aria-label="Suggestions" hidden={!suggestions.length}>
        {suggestions.map((suggestion, index) => (
          <li
            key={suggestion.completed}
            id={`${listId}-${index}`}
            role="option"
            aria-selected={index === chosen}
            onMouseDown={(event) => (event.preventDefault(), accept(suggestion))}
          >
            <span>{inline(suggestion.label, 80)}</span> <span class="dim">{inline(suggestion.hint, 40)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}

/** A `Completer` whose text is a setting, and changes that on Enter. */
export function SettingInput(
  { value, ...props }: Pick<CompleterProps, "label" | "placeholder" | "isName" | "onSubmit"> & { value: string },
): VNode {
  const [text, setText] = useState(value);
  useEffect(() => setText(value), [value]);
  return (
    <div class="input">
      <Completer {...props} {...{ text, setText }} onSubmit={(typed) => (setText(value), props.onSubmit(typed))} />
    </div>
  );
}
