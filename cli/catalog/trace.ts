import { summaryOf } from "../../core/drains/network/event_parts.ts";
import type { CallStep, WideEvent } from "../../schema/types.ts";
import { stepName, stepsIn } from "../call_steps.ts";
import { hasFailed, routeOf } from "../event.ts";
import { parseTime } from "../input/spellings.ts";
import { type Trace, trace } from "../questions/trace.ts";
import { type Cell, details, table } from "../render/figures.ts";
import { count, counted, duration, moment, shorten } from "../render/quantities.ts";
import { paint } from "../render/terminal.ts";
import { UserError } from "../user_error.ts";
import { question } from "./question.ts";

const WATERFALL_WIDTH = 32;

/** Such as `20 × db SELECT … at shop, 1 failed`. */
function describe(step: CallStep): string {
  const { count: times, status, errors, unfinished } = step;
  const endings = [
    status && `answered ${status}`,
    errors && `${errors} failed`,
    unfinished && `${unfinished} unfinished`,
  ];
  return [(times > 1 ? `${count(times)} × ` : "") + shorten(stepName(step), 60), ...endings.filter(Boolean)].join(", ");
}

function reuseNote(others: string[]): string {
  const times = others.slice(-3).join(", ") + (others.length > 3 ? " and earlier" : "");
  return `${counted(others.length, "other request")} had this id, at ${times}. Choose one with --at.`;
}

function timeOf(text: string | undefined): number | undefined {
  const ms = parseTime(text);
  if (text === undefined || ms !== undefined) return ms;
  throw new UserError(`--at must be a time such as 2026-03-03T10:00Z, not "${text}"`);
}

function lines({ id, duration_ms, spans, isCut, others }: Trace): string[] {
  const column = (ms: number): number =>
    Math.max(Math.min(Math.floor(ms / (duration_ms || 1) * WATERFALL_WIDTH), WATERFALL_WIDTH - 1), 0);
  const bar = (start: number, ms: number, fill: string): string =>
    " ".repeat(column(start)) + fill.repeat(column(start + Math.max(ms, 0)) - column(start) + 1);
  const rows = spans.flatMap(({ offset_ms, depth, event }): Cell[][] => {
    const what = summaryOf({ ...event, error: undefined } as WideEvent).replace(
      /^event$/,
      event.late ? "late write" : event.level,
    );
    const own: Cell[] = [
      [`+${duration(offset_ms)}`, "dim"],
      [event.service, "cyan"],
      "  ".repeat(depth) + shorten(what, 60),
      event.duration_ms === undefined ? "" : duration(event.duration_ms),
      [
        bar(offset_ms, event.duration_ms ?? 0, event.duration_ms === undefined ? "◆" : "█"),
        hasFailed(event) ? "red" : "green",
      ],
    ];
    const steps = stepsIn(event).map((step): Cell[] => [
      [`+${duration(offset_ms + step.at_ms)}`, "dim"],
      "",
      ["  ".repeat(depth + 1) + describe(step), "dim"],
      duration(step.ms),
      [bar(offset_ms + step.at_ms, step.ms, "░"), step.errors ? "red" : "dim"],
    ]);
    return [own, ...steps];
  });
  const failures = spans.flatMap(({ event: { service, error }, role, origin }) =>
    error
      ? [
        "",
        [
          paint(`${error.name}: ${shorten(error.message, 200)}`, role === "recovered" ? "yellow" : "red"),
          paint(`[${service}]`, "cyan"),
          ...role === "recovered" ? [paint("the request recovered from this", "dim")] : [],
          ...origin === undefined ? [] : [paint(`passed on from ${spans[origin].event.service}`, "dim")],
        ].join(" "),
        ...details([["why", error.why, "yellow"], ["fix", error.fix, "green"]]),
      ]
      : []
  );
  return [
    `${paint(id, "bold")}: ${count(spans.length)}${isCut ? "+" : ""} event${spans.length > 1 ? "s" : ""} in ${
      duration(duration_ms)
    }, from ${moment(spans[0].event.timestamp)}`,
    ...table(["start>", "service", "event", "took>", ""], rows),
    ...failures,
    ...others.length ? ["", paint(reuseNote(others), "dim")] : [],
  ];
}

export default question({
  summary: "one request across services, as a waterfall",
  advice: "Every event of one request, across services, in order and in full",
  parameters: {
    id: { kind: "text", isRequired: true, description: "a request id, its start, or a trace id" },
    at: { kind: "text", flag: "--at <time>", description: "of requests that reused the id, the one nearest this time" },
  },
  ask: ({ store, filter }, { id, at }) => trace(store, filter, id, timeOf(at)),
  lines,
  table: ({ spans }) => [
    ["offset_ms", "depth", "service", "route", "status", "duration_ms", "level", "message", "request_id"],
    ...spans.map(({ offset_ms, depth, event }) => {
      const { service, http, duration_ms, level, error, message, request_id } = event;
      return [
        offset_ms,
        depth,
        service,
        routeOf(event),
        http?.status,
        duration_ms,
        level,
        error?.message ?? message,
        request_id,
      ];
    }),
  ],
  brief: ({ isCut, ...rest }) => ({
    ...isCut && { cut: [`spans: only the first ${rest.spans.length} were read`] },
    ...rest,
  }),
});
