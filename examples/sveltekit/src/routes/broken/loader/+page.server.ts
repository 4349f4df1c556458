export function load() {
  throw new Error('The loader broke');
}
