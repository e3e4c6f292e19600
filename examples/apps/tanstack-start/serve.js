import { serve } from "srvx";
import entry from "./dist/server/server.js";

serve({ fetch: entry.fetch, gracefulShutdown: false });
