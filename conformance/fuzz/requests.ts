import type { JsonObject } from "../runner/json.ts";
import type { Random } from "./random.ts";

const TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
const SPAN = "00f067aa0ba902b7";

// deno-fmt-ignore
const URLS = [
  "/", "/users/42", "/users/42?token=abc#top", "/admin", "/admin/a/b", "/administrator", "/users/ann@example.com",
  "/pay/4242424242424242", "/orders/4242424242424242", "/a%20b//c/../d", "http://shop.example", "https://shop.example:8443/cart?x=/y",
];

const TRACEPARENTS = [
  `00-${TRACE}-${SPAN}-01`,
  `00-${TRACE}-${SPAN}-00`,
  `01-${TRACE}-${SPAN}-ff-more`,
  `00-${TRACE}-${SPAN}-01-more`,
  `ff-${TRACE}-${SPAN}-01`,
  `00-${TRACE.toUpperCase()}-${SPAN}-01`,
  `00-${TRACE}-${"0".repeat(16)}-01`,
];

/** Values of `tracestate` and `baggage`. */
const LISTS = ["a=1", "a=1,\tb=2;p", "user=ann@example.com", "", "a=é", "a=\x7f", "a".repeat(8192), "a".repeat(8193)];

/** An id from outside, which is mostly sane. */
export function givenId(random: Random): string {
  if (random.percent(75)) return `req-${random.integer(0, 9999)}`;
  return random.pick(["", "two words", "a, b", "A_.:/+=-9", "i".repeat(128), "i".repeat(129), "4242424242424242"]);
}

/** The headers that a request or a queued job comes with. */
export function incomingHeaders(random: Random): JsonObject {
  return random.members(30, {
    "x-request-id": () => givenId(random),
    "x-correlation-id": () => givenId(random),
    traceparent: () => random.pick(TRACEPARENTS),
    tracestate: () => random.pick(LISTS),
    baggage: () => random.pick(LISTS),
  });
}

/** The members of a `request` operation that say what came in and how it ended. */
export function requestMembers(random: Random): JsonObject {
  return {
    method: random.pick(["GET", "POST", "HEAD"]),
    url: random.pick(URLS),
    headers: incomingHeaders(random),
    ...random.members(50, { route: () => "/users/:id" }),
    ...(random.percent(12) ? { aborted: true, ...random.members(50, { status: () => 200 }) } : {
      status: random.pick([101, 200, 200, 200, 204, 302, 399, 400, 404, 499, 500, 503]),
    }),
  };
}
