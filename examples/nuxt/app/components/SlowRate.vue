<script setup lang="ts">
await new Promise((resolve) => setTimeout(resolve, 50));
throw new Error('The stream broke');
</script>

<template><p>4%</p></template>
