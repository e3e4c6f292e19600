export default defineEventHandler(() => Promise.reject(createError({ status: 404 })));
