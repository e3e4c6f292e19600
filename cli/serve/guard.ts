/**
 * Who may send events, and who may read them.
 *
 * @module
 */
import type { IncomingMessage } from "node:http";
import process from "node:process";
import { hasToken, isSentToLoopback } from "../ui/http.ts";
import { UserError } from "../user_error.ts";
import { Refusal } from "./refusal.ts";

export type Right = "read" | "send";
export type Tokens = Partial<Record<Right, string>>;

const LEAST_TOKEN_LENGTH = 16;
const MAKE_ONE = "Make one with: openssl rand -hex 24";

function tokenIn(variable: string): string | undefined {
  const token = process.env[variable]?.trim() || undefined;
  if (token && (token.length < LEAST_TOKEN_LENGTH || !/^[!-~]+$/.test(token))) {
    throw new UserError(
      `${variable} must have ${LEAST_TOKEN_LENGTH} or more ASCII characters and no space. ${MAKE_ONE}`,
    );
  }
  return token;
}

/** The tokens of the environment. No flag takes one, because other users of a machine can read its command lines. */
export function tokensFor(host: string): Tokens {
  const read = tokenIn("WIDE_TOKEN");
  if (!read && !/^(127(\.\d{1,3}){3}|localhost|::1)$/.test(host)) {
    throw new UserError(`other machines can reach ${host}, so the server needs a token in WIDE_TOKEN. ${MAKE_ONE}`);
  }
  return { read, send: tokenIn("WIDE_SEND_TOKEN") ?? read };
}

/** Throws unless the request has the right. */
export function admit(request: IncomingMessage, right: Right, tokens: Tokens): void {
  const token = tokens[right];
  if (token) {
    if (hasToken(request, token)) return;
    const variable = token === tokens.read ? "WIDE_TOKEN" : "WIDE_SEND_TOKEN";
    throw new Refusal(
      401,
      `the token is missing or wrong. To ${right}, give the server's ${variable} as a bearer token`,
    );
  }
  // With no token, all that keeps out a site in the user's browser is what the browser says of it.
  const { origin, host } = request.headers;
  if (!isSentToLoopback(request)) {
    throw new Refusal(403, "with no WIDE_TOKEN, this server answers as 127.0.0.1 or localhost only");
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new Refusal(403, "another site may not use this server");
  }
}
