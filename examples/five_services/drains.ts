// Where the two TypeScript services write: to standard output and, if WIDE_URL names one, to a `wide serve`.
import process from "node:process";
import { httpDrain } from "../../core/drains/http.ts";
import { stdoutDrain, type WideOptions } from "../../core/mod.ts";

const { WIDE_URL } = process.env;

export const drains: WideOptions["drains"] = [
  stdoutDrain(),
  ...WIDE_URL ? [httpDrain({ url: `${WIDE_URL}/v1/events` })] : [],
];
