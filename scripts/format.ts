import process from "node:process";
import { DENO } from "./runtimes.ts";
import { succeed } from "./suite.ts";

await succeed([DENO, "fmt", ...process.argv.slice(2)]);
