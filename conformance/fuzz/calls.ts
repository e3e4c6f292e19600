import type { JsonObject } from "../runner/json.ts";
import type { Random } from "./random.ts";
import { text } from "./texts.ts";

const KINDS = [
  "db",
  "db",
  "cache",
  "cache",
  "http",
  "queue",
  "pool",
  "mail_2",
  "other",
  "steps",
  "DB",
  "",
  "k".repeat(33),
];
const NAMES = ["GET", "GET", "send receipt", "", "n".repeat(500), "n".repeat(501), "😀".repeat(501)];
const TARGETS = ["shop", "shop", "cache:6379", "", "t".repeat(501)];

const ORIGINS = ["http://pay", "http://pay:80", "https://pay:443", "https://pay:80", "http://ann:pw@pay.example:8080"];

// deno-fmt-ignore
const SEGMENTS = [
  "users", "users", "42", "v1", "v123", "v2beta1", "oauth2", "ch_1Ab", "sendMessage", "AbCdEfGhIj", ".well-known", "",
  "ann%40example.com", "a-b_c~$", "s".repeat(32), "s".repeat(33),
];

/** Every kind of token of section 16.3, and what each dialect reads differently. */
// deno-fmt-ignore
const SQL = [
  "SELECT", "select", "FROM", "items", "t1", "a$b", "é", "IN", "in", "VALUES", "LIKE", "NULL", "default", "TRUE", "false",
  "(", "(", ")", ")", "[", "]", ",", ",", ",", "=", "<", ">", "-", "+", ".", "*", "::", "::int", "@@mode", ";",
  "1", "42", ".5", "1e-7", "0x1F", "?", "?2", "$1", ":id", "@id", "'ann'", "'it''s'", "'a\\'b'", "E'a\\'b'", "N'x'",
  "U&'x'", "_utf8'x'", '"name"', '"a""b"', "`name`", "$$a'b$$", "$t$ $$ $t$", "-- why\n", "--x\n", "# why\n", "/* a */",
  "/* a /* b */ c */", "IN (1, 2, 3)", "VALUES (1, now()), (2, now())", "ARRAY[1, 2]",
];
const NEVER_CLOSED = ["'", '"', "`", "/*", "$t$", "'\\"];

function statement(random: Random): string {
  const token = (): string => random.pick(random.percent(2) ? NEVER_CLOSED : SQL);
  return random.some(0, 16, () => token() + random.pick([" ", " ", "", "\n\t"])).join("");
}

/** The members of a `call` operation that say what is called. */
export function callMembers(random: Random): JsonObject {
  const target = random.members(50, { target: () => random.pick(TARGETS) });
  const path = (): string => random.some(0, random.pick([3, 14]), () => `/${random.pick(SEGMENTS)}`).join("");
  return random.weighted<JsonObject>([
    [4, () => ({ kind: random.pick(KINDS), name: random.percent(75) ? random.pick(NAMES) : text(random), ...target })],
    [4, () => ({ sql: statement(random), dialect: random.pick(["postgres", "mysql", "sqlite"]), ...target })],
    [2, () => ({
      method: random.pick(["GET", "post"]),
      url: random.pick(ORIGINS) + path() + random.pick(["", "?token=abc", "#a/b"]),
    })],
  ]);
}

/** The members of an `endCall` operation for a call that was answered. */
export function answerMembers(random: Random): JsonObject {
  return random.members(35, {
    status: () => random.pick([200, 404, 499, 500, 503]),
    hits: () => random.integer(0, 3),
    misses: () => random.integer(0, 3),
  });
}
