export default defineEventHandler((event) => new Response(null, { status: Number(getRouterParam(event, "code")) }));
