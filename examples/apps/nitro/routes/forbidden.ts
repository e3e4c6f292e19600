import { defineHandler, HTTPError } from "nitro";

export default defineHandler(() => Promise.reject(new HTTPError("Members only", { status: 403 })));
