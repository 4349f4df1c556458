export default defineEventHandler(() => {
  throw new Error('The handler broke');
});
