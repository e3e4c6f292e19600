<script setup lang="ts">
import { loadOrder } from "../../../../routes.ts";

const id = String(useRoute().params.id);
useLogger().set({ rendered: true });
if (id === "moved") await navigateTo("/orders/1");
if (id === "missing") throw createError({ status: 404 });
const title = loadOrder(id);
</script>

<template>
  <h1>{{ title }}</h1>
</template>
