import { connection } from 'next/server';

export default async function History() {
  await connection();
  throw new Error('The loader broke');
}
