import { connection } from 'next/server';
import { Chart } from './chart';

export default async function Report() {
  await connection();
  return <Chart />;
}
