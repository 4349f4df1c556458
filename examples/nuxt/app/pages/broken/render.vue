<script setup lang="ts">
throw new Error('The render broke');
</script>

<template><h1>Rates</h1></template>
