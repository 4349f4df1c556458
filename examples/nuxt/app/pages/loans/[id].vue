<script setup lang="ts">
import { log } from '#shared/log';

const { id } = useRoute().params;
if (id === '0') throw createError({ status: 404, message: 'No such loan' });
await useFetch('/api/notes');
if (import.meta.server) log.info('loan shown');
onMounted(() => log.info('page ready'));

const approve = () => $fetch('/api/approve', { method: 'POST' });
const save = () => fetch('/api/notes', { method: 'POST' });
function calculate() {
  throw new Error('The calculator broke');
}
</script>

<template>
  <main>
    <h1>Loan {{ id }}</h1>
    <button @click="approve">Approve</button>
    <button @click="save">Save</button>
    <button @click="calculate">Calculate</button>
    <NuxtLink to="/broken/loader">History</NuxtLink>
  </main>
</template>
