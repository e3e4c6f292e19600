export default defineEventHandler(() =>
  Promise.reject(createWideError({ message: "Sold out", status: 409, fix: "Come back on Monday" }))
);
