export function loader() {
  throw new Error('The handler broke');
}
