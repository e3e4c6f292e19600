import process from "node:process";
import { DENO } from "./runtimes.ts";
import { succeed } from "./suite.ts";

// Given only paths, Deno would take the settings of a nested package, which has none.
await succeed([DENO, "fmt", "--config", "deno.json", ...process.argv.slice(2)]);
