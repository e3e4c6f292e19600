/**
 * Which logger each file uses. Most files get theirs from another, so the project that they are in decides.
 *
 * @module
 */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeAll } from "../../input/text.ts";
import type { Language, Logger } from "../languages/language.ts";
import { upFrom } from "./folders.ts";

export interface FileLoggers {
  imported: Logger[];
  /** The file's own, or else its project's. */
  main?: Logger;
  /** The same for the files of one project and language. */
  project: string;
}

interface Project {
  key: string;
  /** What its manifest depends on. */
  dependency?: Logger;
  /** How many of its files import each logger. */
  imports: Map<Logger, number>;
}

export class LoggerCensus {
  readonly #projects = new Map<string, Project>();
  readonly #files = new Map<string, { imported: Logger[]; project: Project }>();

  add(path: string, language: Language, text: string): void {
    const imported = language.loggers.filter((logger) => logger.imported?.test(text));
    const project = this.#projectOf(dirname(path), language);
    for (const logger of imported) project.imports.set(logger, (project.imports.get(logger) ?? 0) + 1);
    this.#files.set(path, { imported, project });
  }

  /** Right once every file has been added. */
  of(path: string): FileLoggers {
    const { imported, project } = this.#files.get(path)!;
    const [commonest] = [...project.imports].sort(([, a], [, b]) => b - a)[0] ?? [];
    return { imported, main: imported[0] ?? commonest ?? project.dependency, project: project.key };
  }

  /** A project is the nearest folder with a manifest. */
  #projectOf(folder: string, language: Language): Project {
    const key = `${language.name}:${folder}`;
    if (!this.#projects.has(key)) {
      const [manifests, [, parent]] = [manifestsIn(folder, language), upFrom(folder)];
      const dependency = language.loggers.find((logger) => manifests.some((text) => logger.dependency?.test(text)));
      const own = { key, dependency, imports: new Map() };
      this.#projects.set(key, manifests.length || !parent ? own : this.#projectOf(parent, language));
    }
    return this.#projects.get(key)!;
  }
}

function manifestsIn(folder: string, { manifests }: Language): string[] {
  try {
    return readdirSync(folder).filter((name) => manifests.test(name))
      .map((name) => decodeAll(readFileSync(join(folder, name))));
  } catch {
    // The folders above a project need not be readable.
    return [];
  }
}
