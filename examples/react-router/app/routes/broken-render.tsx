export default function Rates() {
  throw new Error('The render broke');
}
