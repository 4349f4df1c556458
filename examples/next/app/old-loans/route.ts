import { redirect } from 'next/navigation';
import { connection } from 'next/server';

export async function GET() {
  await connection();
  redirect('/loans/7');
}
