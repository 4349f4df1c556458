<script setup lang="ts">
const { error } = await useFetch('/api/history', { retry: false });
if (error.value) showError(error.value);
</script>

<template><h1>History</h1></template>
