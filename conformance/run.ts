import { join, resolve } from "node:path";
import { fuzzName, runFuzz } from "./fuzz/suite.ts";
import { CHECK_NAMES, LAST_CHECK, runHttp } from "./http/suite.ts";
import { listCases, loadCase } from "./runner/case_files.ts";
import { runCases } from "./runner/case_suite.ts";
import { REFERENCE } from "./runner/home.ts";
import { KnownFailures } from "./runner/known_failures.ts";
import type { Options } from "./runner/options.ts";
import { type Driver, ROOT, type Target } from "./runner/port.ts";
import type { Section } from "./runner/report.ts";
import { rerunCommand } from "./runner/rerun.ts";
import { excerpt, messageOf } from "./runner/show.ts";
import { callersFolder, chooseSubjects, type Subject } from "./runner/subjects.ts";
import { UsageError } from "./runner/usage_error.ts";
import type { Verdict } from "./runner/verdict.ts";

const DEFAULT_TIMEOUT_SECONDS = 10;

/**
 * Runs what the options ask for, and yields each suite's verdicts on each target as they are reached.
 *
 * @throws {UsageError} Before anything has run, if a case is malformed or there is nothing to run.
 */
export async function* run(options: Options): AsyncGenerator<Section> {
  const { driver, server, fuzz, seed } = options;
  const timeoutMs = (options.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000;
  const subjects = await chooseSubjects(options);
  const folder = options.cases ? resolve(callersFolder(), options.cases) : join(ROOT, "conformance/cases");

  const hasDrivers = subjects.some(({ drivers }) => drivers.length > 0);
  if (fuzz > 0 && !hasDrivers) throw new UsageError("--fuzz needs a driver, and only a server was chosen");
  const [caseNames, checkNames, fuzzNames] = select(options.only, [
    hasDrivers ? listCases(folder) : [],
    subjects.some(({ servers }) => servers.length > 0) ? CHECK_NAMES : [],
    Array.from({ length: fuzz }, (_, index) => fuzzName(index + 1)),
  ]);
  const cases = caseNames.map((name) => loadCase(folder, name));

  const known = options.knownFailures === undefined
    ? undefined
    : new KnownFailures(options.knownFailures, callersFolder(), [...listCases(folder), ...CHECK_NAMES, LAST_CHECK]);
  const judged = (verdicts: Verdict[]): Verdict[] => verdicts.map((verdict) => known?.judge(verdict) ?? verdict);

  const fuzzed: Driver[] = [];
  for (const subject of subjects) {
    const { port } = subject;
    const problems = await prepare(subject);
    if (problems.length > 0) {
      const rerun = (): string => rerunCommand({ port, http: options.http || undefined }, options);
      yield { suite: "prepare", target: port ?? "", verdicts: [{ name: "prepare", problems }], rerun };
      continue;
    }
    fuzzed.push(...subject.drivers.map((target) => ({ ...target, name: label(port, target) })));

    for (const target of cases.length > 0 ? subject.drivers : []) {
      const flags = { port, target: port && target.name, driver, cases: options.cases };
      yield {
        suite: "cases",
        target: label(port, target),
        verdicts: judged(await runCases(target, cases, timeoutMs)),
        rerun: ({ name }) => rerunCommand({ ...flags, only: name }, options),
      };
    }
    for (const target of checkNames.length > 0 ? subject.servers : []) {
      const flags = { port, target: port && target.name, server };
      yield {
        suite: "http",
        target: label(port, target),
        verdicts: judged(await runHttp(target, checkNames, timeoutMs)),
        rerun: ({ name, scope }) => rerunCommand({ ...flags, http: true, only: scope ?? name }, options),
      };
    }
  }

  for (const group of fuzzNames.length > 0 ? byLackedParts(fuzzed) : []) {
    const drivers = withReference(group);
    const flags = { port: options.port, target: options.target, driver, fuzz, seed };
    yield {
      suite: "fuzz",
      target: `${drivers.map(({ name }) => name).join(" = ")} (seed ${seed})`,
      verdicts: await runFuzz(drivers, seed, fuzzNames, timeoutMs),
      rerun: ({ name }) => rerunCommand({ ...flags, only: name }, options),
    };
  }
}

/** Narrows each suite's names to `only`: the item of that very name if there is one, or else all that start so. */
function select(only: string | undefined, suites: readonly (readonly string[])[]): string[][] {
  const isExact = suites.some((names) => only !== undefined && names.includes(only));
  const chosen = suites.map((names) => names.filter((name) => isExact ? name === only : name.startsWith(only ?? "")));
  if (chosen.some((names) => names.length > 0)) return chosen;
  const topics = new Set(suites.flat().map((name) => name.split("/")[0]));
  throw new UsageError(`No case or check matches --only "${only ?? ""}". Names start with: ${[...topics].join(", ")}`);
}

async function prepare(subject: Subject): Promise<string[]> {
  try {
    await subject.prepare?.();
    return [];
  } catch (error) {
    return messageOf(error).trim().split("\n").map((line) => excerpt(line));
  }
}

/** Drivers that lack different parts get different scenarios, so that each is fuzzed in all that it has. */
function byLackedParts(drivers: readonly Driver[]): Driver[][] {
  const keyOf = ({ lacks = [] }: Driver): string => lacks.toSorted().join();
  return [...new Set(drivers.map(keyOf))].map((key) => drivers.filter((driver) => keyOf(driver) === key));
}

/** Puts the reference first. Chosen alone, it is held to a second run of itself. */
function withReference(drivers: readonly Driver[]): Driver[] {
  const others = drivers.filter(({ name }) => name !== REFERENCE.name);
  return [REFERENCE, ...others.length > 0 ? others : drivers];
}

function label(port: string | undefined, target: Target): string {
  return port ? `${port}/${target.name}` : target.name;
}
