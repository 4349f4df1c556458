<template><NuxtLink to="/loans/7">Loan 7</NuxtLink></template>
