export default defineEventHandler(() => {
  throw new Error('The rates service did not answer');
});
