import type { VNode } from "preact";
import type { Status } from "../source.ts";
import { KEYS } from "./keys.ts";
import { inline } from "./text.ts";
import { OWN_ZONE, zone } from "./time.ts";
import { show } from "./view.ts";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** Follows the system's theme, until the other is chosen. */
function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? (prefersDark.matches ? "dark" : "light");
}
applyTheme();
prefersDark.addEventListener("change", applyTheme);

function switchTheme(): void {
  localStorage.setItem("theme", document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  applyTheme();
}

const ZONES = Intl.supportedValuesOf("timeZone");

function ZoneChoice(): VNode {
  return (
    <select
      class="link"
      aria-label="Time zone"
      title="The zone of every time that is shown or typed"
      value={zone()}
      onChange={({ currentTarget: { value } }) => show(["zone", value === OWN_ZONE ? "" : value])}
    >
      {[...new Set([OWN_ZONE, "UTC", zone(), ...ZONES])].map((name) => <option key={name} value={name}>{name}</option>)}
    </select>
  );
}

interface TopBarProps {
  status: Status | undefined;
  isLive: boolean;
  toggleLive(): void;
}

export function TopBar({ status, isLive, toggleLive }: TopBarProps): VNode {
  return (
    <header>
      <h1>wide</h1>
      <span class="source dim">{inline(status?.name)}</span>
      {!!status?.notes.length && (
        <>
          <button type="button" class="link warn" popovertarget="notes">Not everything was read</button>
          <div id="notes" popover="auto">{status.notes.map((note) => <p key={note}>{inline(note, 2000)}</p>)}</div>
        </>
      )}
      {status && (
        <button type="button" class="link live" aria-pressed={isLive && !status.isLoading} onClick={toggleLive}>
          {status.isLoading ? "Reading…" : isLive ? "Live" : "Paused"}
        </button>
      )}
      <ZoneChoice />
      <button type="button" class="link" onClick={switchTheme}>Theme</button>
      <button type="button" class="link" popovertarget="keys">Keys</button>
      <dl id="keys" popover="auto">
        {KEYS.map(([keys, words]) => (
          <div key={keys}>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{words}</dd>
          </div>
        ))}
      </dl>
    </header>
  );
}
