/**
 * Passes stored events on to the library's drains.
 *
 * @module
 */
import { join } from "node:path";
import { Delivery } from "../../core/delivery/delivery.ts";
import type { DeliveryCounts, Destination } from "../../core/delivery/drain.ts";
import { axiomDrain } from "../../core/drains/axiom.ts";
import { betterStackDrain } from "../../core/drains/better_stack.ts";
import { clickhouseDrain } from "../../core/drains/clickhouse.ts";
import { datadogDrain } from "../../core/drains/datadog.ts";
import { fileDrain } from "../../core/drains/file.ts";
import { honeycombDrain } from "../../core/drains/honeycomb.ts";
import { httpDrain } from "../../core/drains/http.ts";
import { hyperdxDrain } from "../../core/drains/hyperdx.ts";
import { lokiDrain } from "../../core/drains/loki.ts";
import { otlpDrain } from "../../core/drains/otlp.ts";
import { posthogDrain } from "../../core/drains/posthog.ts";
import { sentryDrain } from "../../core/drains/sentry.ts";
import { sqliteDrain } from "../../core/drains/sqlite.ts";
import { stdoutDrain } from "../../core/drains/stdout.ts";
import { auditDrain } from "../../core/extras/audit/audit_drain.ts";
import { randomId } from "../../core/host/ids.ts";
import type { Warn } from "../../core/host/warn.ts";
import type { WideEvent } from "../../schema/types.ts";
import type { Event } from "../event.ts";
import { where } from "../filter/flags.ts";
import { predicateOf } from "../filter/predicate.ts";
import { UserError } from "../user_error.ts";

type Makers = Record<string, (options: never) => Destination>;

/** By the last step of their imports. */
const WITH_SPOOL: Makers = {
  axiom: axiomDrain,
  "better-stack": betterStackDrain,
  clickhouse: clickhouseDrain,
  datadog: datadogDrain,
  honeycomb: honeycombDrain,
  http: httpDrain,
  hyperdx: hyperdxDrain,
  loki: lokiDrain,
  otlp: otlpDrain,
  posthog: posthogDrain,
  sentry: sentryDrain,
};
const MAKERS: Makers = { ...WITH_SPOOL, file: fileDrain, sqlite: sqliteDrain, stdout: stdoutDrain };

export const DRAIN_TYPES: string[] = Object.keys(MAKERS).sort();

/** A drain in `wide.jsonc`. Its other members are the drain's own options. */
export interface DrainSetting {
  type: string;
  name?: string;
  /** It takes only the events that pass this filter. */
  where?: string;
  /** It takes only the events with audit entries, and signs them with `WIDE_AUDIT_KEY`. */
  audit?: boolean;
}

function drainOf({ type, name = type, where: text, audit, ...own }: DrainSetting, folder: string): Destination {
  const spool = type in WITH_SPOOL && { spool: join(folder, "spool", name) };
  try {
    const drain = MAKERS[type]({ name, ...spool, ...text && { filter: predicateOf(where(text)) }, ...own } as never);
    return audit ? auditDrain(drain, { state: join(folder, "audit", name) }) : drain;
  } catch (error) {
    throw new UserError(`the drain ${name} of wide.jsonc: ${(error as Error).message.replace(/^wide: /, "")}`);
  }
}

/** Checks the settings, and touches no file. */
export function drainsOf(settings: DrainSetting[], folder: string): Destination[] {
  const names = settings.map(({ type, name = type }) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new UserError(`two drains of wide.jsonc are called ${twice}. Give each a name of its own`);
  return settings.map((setting) => drainOf(setting, folder));
}

export class Relay {
  readonly #delivery: Delivery;

  constructor(drains: Destination[], warn: Warn) {
    this.#delivery = new Delivery(drains, { pretty: false }, warn);
  }

  get counts(): ({ drain: string } & Omit<DeliveryCounts, "emitted">)[] {
    return this.#delivery.drains.map(({ destination, ledger, outlet }) => ({
      drain: destination.name,
      ...ledger.counts,
      queued: outlet.queued?.() ?? 0,
    }));
  }

  /** When it returns, the events are in the spools. */
  pass({ events, lines }: { events: Event[]; lines: string[] }): void {
    if (!this.#delivery.drains.length) return;
    events.forEach((event, index) => {
      // A drain is promised a whole event, and another logger's record may lack an id.
      const whole = event.request_id === undefined ? { ...event, request_id: randomId() } : event;
      this.#delivery.write(whole as WideEvent, whole === event ? lines[index] : JSON.stringify(whole));
    });
    this.#delivery.flushSync();
  }

  /** What has not arrived in time stays in the spools for the next start. */
  async close(timeoutMs: number): Promise<void> {
    await this.#delivery.flush(timeoutMs);
    this.#delivery.flushSync(true);
    this.#delivery.abandon();
  }
}
