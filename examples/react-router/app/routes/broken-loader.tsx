export function loader() {
  throw new Error('The loader broke');
}

export default function History() {
  return <h1>History</h1>;
}
