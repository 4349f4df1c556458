<script lang="ts">
  const { data } = $props();
</script>

{#await data.rate}Asking for the rate{:catch}There is no rate{/await}
