import { Session } from "chdb";
import { type Collector, startCollector } from "../collector.ts";

/** Serves the real engine as far as ClickHouse's HTTP interface is needed: a query, its data and its settings. */
export async function startClickhouse(): Promise<Collector & { session: Session }> {
  const session = new Session();
  const collector = await startCollector(({ url, text }) => {
    const { query, default_format, query_id: _id, wait_end_of_query: _wait, ...settings } = Object.fromEntries(
      url.searchParams,
    );
    const clause = Object.entries(settings).map(([name, value]) => `${name} = '${value.replace(/['\\]/g, "\\$&")}'`)
      .join(", ");
    try {
      if (!query) return { body: session.query(text, default_format) };
      const [, target, format] = /^(INSERT INTO .*) FORMAT (\w+)$/.exec(query)!;
      session.query(`${target} ${clause && `SETTINGS ${clause}`} FORMAT ${format}\n${text}`);
      return 200;
    } catch (error) {
      const { message } = error as Error;
      return { status: message.includes("UNKNOWN_TABLE") ? 404 : 500, body: message };
    }
  });
  const stop = collector[Symbol.dispose];
  return Object.assign(collector, {
    session,
    [Symbol.dispose]() {
      stop();
      session.cleanup();
    },
  });
}
