import { Session } from "chdb";
import { type Collector, startCollector } from "../collector.ts";

/** Serves the real engine as far as ClickHouse's HTTP interface is needed: a query, its data and its settings. */
export async function startClickhouse(): Promise<Collector & { session: Session }> {
  const session = new Session();
  const collector = await startCollector(({ url, text }) => {
    const { query, default_format, query_id: _id, wait_end_of_query: _wait, ...rest } = Object.fromEntries(
      url.searchParams,
    );
    const assignments = Object.entries(rest).map(([name, value]) => `${name} = '${value.replace(/['\\]/g, "\\$&")}'`);
    const clause = assignments.join(", ");
    try {
      if (!query) {
        // `SET param_x` takes a parameter in the same escaped form as the URL does.
        for (const assignment of assignments) session.query(`SET ${assignment}`);
        return { body: session.query(text, default_format) };
      }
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
