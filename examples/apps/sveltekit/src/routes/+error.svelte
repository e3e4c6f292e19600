<script>
  import { page } from "$app/state";
</script>

<h1>Our own error page</h1>
<p>{page.error.message}: {page.error.fix}</p>
