import { defineHandler, HTTPError } from "nitro";

export default defineHandler(() => Promise.reject(new HTTPError({ status: 404 })));
