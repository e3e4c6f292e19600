import { useRef } from "preact/hooks";
import type { Event } from "../../event.ts";
import { fingerprintOf } from "../../event.ts";
import type { Timeline } from "../../questions/timeline.ts";
import type { VersionChange } from "../../questions/versions.ts";
import { currentView, show, showInstead } from "./view.ts";

/** What every tab is given. */
export interface Scene {
  view: URLSearchParams;
  /** Changes whenever the answers may have. */
  version: string;
  /** The same for questions that take long: it changes twice a minute at most. */
  calmVersion: string;
  /** For the present filters, once it has come. */
  timeline: Timeline | undefined;
  changes: VersionChange[];
}

const CALM_MS = 30_000;

/** A version that follows another only so often. It is up to the caller to render now and then. */
export function useCalm(version: string): string {
  const held = useRef({ version, since: 0 }).current;
  if (version !== held.version && Date.now() - held.since > CALM_MS) {
    Object.assign(held, { version, since: Date.now() });
  }
  return held.version;
}

/** The event that was opened last, which so need not be asked for. */
export let lastOpened: Event | undefined;

/** Going from one event to the next is no step in the browser's history. */
export function open(event: Event): void {
  lastOpened = event;
  (currentView().has("event") ? showInstead : show)(["event", fingerprintOf(event)]);
}
