<script lang="ts">
  import { enhance } from '$app/forms';
  import { goto } from '$app/navigation';
  import { onMount } from 'svelte';
  import { log } from '../../../lib/log';

  const { data } = $props();
  onMount(() => log.info('page ready'));
</script>

<h1>Loan {data.id}</h1>
<form method="POST" use:enhance><button>Approve</button></form>
<button onclick={() => fetch('/api/notes', { method: 'POST' })}>Save</button>
<button onclick={() => goto('/calculator')}>Calculate</button>
<a href="/broken/loader">History</a>
