export default defineEventHandler(async (): Promise<string> => {
  useLogger().set({ inner: (await $fetch.raw("/problem", { ignoreResponseError: true })).status });
  return await $fetch<string>("/users/1");
});
