<template>
  <main>
    <h1>Rates</h1>
    <SlowRate />
  </main>
</template>
