import { type MiddlewareFunction, Outlet } from "react-router";
import { logging } from "./wide.server.ts";

export const middleware: MiddlewareFunction<Response>[] = [logging.middleware];

export default function Root() {
  return (
    <html lang="en">
      <body>
        <Outlet />
      </body>
    </html>
  );
}

export function ErrorBoundary() {
  return <h1>Our own error page</h1>;
}
