export default defineEventHandler(() => {
  throw new Error('The loader broke');
});
