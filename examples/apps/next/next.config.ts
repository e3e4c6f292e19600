import { join } from "node:path";
import type { NextConfig } from "next";

export default {
  // The routes are shared with the other applications.
  turbopack: { root: join(import.meta.dirname, "../../..") },
  // The project's checks do this.
  typescript: { ignoreBuildErrors: true },
  agentRules: false,
} satisfies NextConfig;
