/**
 * Writes to files that outlast a crash or a loss of power.
 *
 * @module
 */
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import process from "node:process";
import { PRIVATE_FILE } from "../../core/drains/files/file_system.ts";

/** Waits until a file's bytes are on disk. */
export async function syncFile(path: string, flags = "r+"): Promise<void> {
  const file = await open(path, flags);
  await file.sync().finally(() => file.close());
}

/** Waits until a folder's names are on disk. Windows cannot be asked for that, and does it by itself. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== "win32") await syncFile(path, "r");
}

/** Leaves the old content or the new, and never a part of either. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  const draft = `${path}.new`;
  try {
    const file = await open(draft, "w", PRIVATE_FILE);
    await file.writeFile(content).then(() => file.sync()).finally(() => file.close());
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  await syncFolder(dirname(path));
}

/** Whether an error says that there is no room on the disk, in the quota, or under the limit of a file's size. */
export function isDiskFull(error: unknown): boolean {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return ["ENOSPC", "EDQUOT", "EFBIG"].includes(code) || /No space left|quota exceeded|File too large/i.test(message);
}
