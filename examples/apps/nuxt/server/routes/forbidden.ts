export default defineEventHandler(() => Promise.reject(createError({ status: 403, message: "Members only" })));
