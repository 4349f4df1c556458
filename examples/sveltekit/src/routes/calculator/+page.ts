export function load() {
  throw new Error('The calculator broke');
}
