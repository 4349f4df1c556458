<script lang="ts">
  throw new Error('The render broke');
</script>
