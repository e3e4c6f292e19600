import { renderToReadableStream } from "react-dom/server";
import { type HandleDocumentRequestFunction, type HandleErrorFunction, ServerRouter } from "react-router";
import { logging } from "./wide.server.ts";

export const handleError: HandleErrorFunction = logging.handleError;

const render: HandleDocumentRequestFunction = async (request, status, headers, context) => {
  const body = await renderToReadableStream(<ServerRouter context={context} url={request.url} />);
  headers.set("content-type", "text/html");
  return new Response(body, { status, headers });
};

export default logging.withWide(render);
