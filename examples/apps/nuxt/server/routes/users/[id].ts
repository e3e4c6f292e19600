export default defineEventHandler(() => {
  useLogger().set({ user: { plan: "pro" } });
  return "ok";
});
