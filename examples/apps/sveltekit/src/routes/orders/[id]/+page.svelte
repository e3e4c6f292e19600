<script lang="ts">
  import { log } from "@x/wide";

  let { data }: { data: { title: string } } = $props();
  log.debug("Only while developing");
  if (data.title === "Order noisy") log.warn("Rendering an order");
</script>

<h1>{data.title}</h1>
