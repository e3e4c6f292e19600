import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { succeed } from "../../scripts/suite.ts";
import { installPhp, PHP, PORT } from "../../scripts/toolchains/php.ts";
import { startFpm } from "../../test_support/php_fpm.ts";
import { verifyOutput } from "../events/verify.ts";
import { WORKLOADS } from "../events/workloads.ts";
import { interleave, printTable, ratio, SCRATCH, type Section, withSpread } from "../section.ts";

/** Each contender, and the one that it is compared with. */
const CONTENDERS: Record<string, string> = {
  "floor": "Monolog",
  "Monolog": "Monolog",
  "wide": "Monolog",
  "wide, no redaction": "Monolog",
  "wide, locked file": "Monolog",
  "Monolog, set up for each event": "Monolog, set up for each event",
  "wide, set up for each event": "Monolog, set up for each event",
};

/** As a server runs PHP by default: with OPcache, and without its JIT. */
const SETTINGS = ["opcache.enable_cli=1", "opcache.jit=off", "opcache.file_update_protection=0"];

interface Contender {
  /** Writes that many events, and gives the nanoseconds that one took. */
  sample(count: number): Promise<number>;
  /** Ends the program, and checks that it wrote that many right events. */
  stop(count: number): Promise<void>;
}

function start(name: string, index: number): Contender {
  const output = join(SCRATCH, `php-${index}.ndjson`);
  const child = spawn(PHP, [
    ...SETTINGS.flatMap((each) => ["-d", each]),
    join(PORT, "bench/checkout.php"),
    name,
    output,
  ], {
    env: { PATH: process.env.PATH },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const ended = once(child, "close");
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async sample(count) {
      child.stdin.write(`${count}\n`);
      const { value } = await answers.next();
      assert.ok(Number(value) > 0, `${name} said: ${value}`);
      return Number(value);
    },
    async stop(count) {
      child.stdin.end();
      await ended;
      verify(output, name, count);
      rmSync(output);
    },
  };
}

/** Monolog puts the event under `context`, where the shared check knows only LogTape's `properties`. */
function verify(output: string, name: string, count: number): void {
  if (name.startsWith("Monolog")) {
    writeFileSync(output, readFileSync(output, "latin1").replaceAll('"context":', '"properties":'), "latin1");
  }
  verifyOutput(output, name, WORKLOADS.checkout, count);
}

/** What logging costs a request of a real PHP-FPM, by the script's own clock: from loading the classes to the write. */
async function underFpm(warmUps: number, rounds: number): Promise<string[][]> {
  const names = ["Monolog", "wide"] as const;
  const classMap = join(SCRATCH, "class_map.php");
  writeFileSync(classMap, await succeed([PHP, join(PORT, "bench/class_map.php")]));
  const counts = { Monolog: 0, wide: 0 };
  const outputOf = (name: string): string => join(SCRATCH, `fpm-${name}.ndjson`);
  const fpm = await startFpm(SETTINGS);
  const sample = async (name: keyof typeof counts): Promise<number> => {
    const variables = { CONTENDER: name, OUTPUT: outputOf(name), NUMBER: `${counts[name]++}`, CLASS_MAP: classMap };
    const { body } = await fpm.request(join(PORT, "bench/fpm.php"), variables);
    assert.ok(Number(body) > 0, `${name} said: ${body} ${fpm.log()}`);
    return Number(body);
  };
  try {
    await interleave(names, warmUps, sample);
    const samples = await interleave(names, rounds, sample);
    for (const name of names) verify(outputOf(name), name, warmUps + rounds);
    return names.map((name) => [
      `${name}, in a request of PHP-FPM`,
      withSpread(samples[name]),
      ratio(samples[name], samples.Monolog).toFixed(2),
    ]);
  } finally {
    await fpm.stop();
  }
}

/** The time of one event in PHP, encoded and written with one call, beside Monolog's JSON formatter. */
export default (async ({ isSmoke }) => {
  await installPhp();
  const names = Object.keys(CONTENDERS);
  const programs = new Map(names.map((name, index) => [name, start(name, index)]));
  const [warmUps, rounds, turn] = isSmoke ? [0, 1, 128] : [3, 101, 512];
  const sample = (name: string): Promise<number> => programs.get(name)!.sample(turn);
  await interleave(names, warmUps, sample);
  const samples = await interleave(names, rounds, sample);
  for (const program of programs.values()) await program.stop((warmUps + rounds) * turn);

  const version = await succeed([PHP, "-r", "echo PHP_VERSION;"]);
  printTable(
    [`checkout, PHP ${version}`, "ns an event", "× Monolog, set up alike"],
    [
      ...names.map((
        name,
      ) => [name, withSpread(samples[name]), ratio(samples[name], samples[CONTENDERS[name]]).toFixed(2)]),
      ...await (isSmoke ? underFpm(0, 2) : underFpm(200, 3001)),
    ],
  );
}) satisfies Section;
