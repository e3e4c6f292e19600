/**
 * The routes that take events, each of which answers in its own protocol.
 *
 * @module
 */
import type { IncomingMessage } from "node:http";
import type { Receipt } from "../commands/remote.ts";
import { json, type Reply } from "../ui/http.ts";
import type { Bodies } from "./body.ts";
import type { Intake } from "./intake.ts";
import { encodeAnswer, type Signal } from "./otlp_protobuf.ts";
import { Refusal } from "./refusal.ts";

const PROTOBUF = "application/x-protobuf";

const firstProblemOf = ({ problems: [{ line, why }] }: Receipt, thing: string): string => `${thing} ${line} ${why}`;

export async function takeEvents(
  request: IncomingMessage,
  search: URLSearchParams,
  intake: Intake,
  bodies: Bodies,
): Promise<Reply> {
  if (intake.obstacle) throw intake.obstacle;
  const key = request.headers["idempotency-key"] as string | undefined;
  const receipt = await bodies.read(request, (body) => intake.takeLines(body, key, search.get("service") || undefined));
  const isUnread = receipt.skipped && !receipt.stored && !receipt.repeated;
  return isUnread
    ? json(400, { error: `no line is an event: ${firstProblemOf(receipt, "line")}`, ...receipt })
    : json(200, receipt);
}

export async function takeOtlp(
  request: IncomingMessage,
  signal: Signal,
  intake: Intake,
  bodies: Bodies,
): Promise<Reply> {
  const type = request.headers["content-type"]?.split(";")[0].trim().toLowerCase(), isJson = type !== PROTOBUF;
  try {
    if (isJson && type !== "application/json") {
      throw new Refusal(415, `the Content-Type must be ${PROTOBUF} or application/json`);
    }
    if (intake.obstacle) throw intake.obstacle;
    const receipt = await bodies.read(request, (body) => intake.takeOtlp(body, signal, isJson));
    const rejected = !isJson ? "rejected" : signal === "logs" ? "rejectedLogRecords" : "rejectedSpans";
    const answer = receipt.skipped
      ? { partialSuccess: { [rejected]: receipt.skipped, errorMessage: firstProblemOf(receipt, "record") } }
      : {};
    return isJson ? json(200, answer) : [200, PROTOBUF, encodeAnswer("Response", answer)];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { status, message } = error;
    return isJson ? json(status, { message }) : [status, PROTOBUF, encodeAnswer("Failure", { message })];
  }
}
