<script setup lang="ts">
await navigateTo('/loans/7');
</script>

<template><p>Moved</p></template>
