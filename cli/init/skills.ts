import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The build puts them beside the command. */
const SKILLS = new URL("skills/", import.meta.url);

export interface Installed {
  path: string;
  /** `kept` is a file of the user's that differs from the skill. */
  result: "written" | "unchanged" | "kept";
}

export function usualFolder(): string {
  return existsSync(".claude") ? ".claude/skills" : ".agents/skills";
}

/** Writes each skill into its own folder, and never over what is there. */
export function installSkills(folder: string): Installed[] {
  return readdirSync(SKILLS).sort().map((name) => {
    const text = readFileSync(new URL(`${name}/SKILL.md`, SKILLS), "utf8");
    const path = join(folder, name, "SKILL.md");
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(path, text, { flag: "wx" });
      return { path, result: "written" };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      return { path, result: existsSync(path) && readFileSync(path, "utf8") === text ? "unchanged" : "kept" };
    }
  });
}
