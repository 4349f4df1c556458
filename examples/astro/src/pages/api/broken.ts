export function GET() {
  throw new Error('The handler broke');
}
