import { connection } from 'next/server';
import { setTimeout as sleep } from 'node:timers/promises';

export default async function Statement() {
  await connection();
  await sleep(200);
  throw new Error('The stream broke');
}
