import Link from 'next/link';
import { notFound } from 'next/navigation';
import { connection } from 'next/server';
import { log } from '../../../log';
import { Calculator } from './calculator';
import { SaveButton } from './save-button';

async function approve() {
  'use server';
  throw new Error('The rates service did not answer');
}

export default async function Loan({ params }: { params: Promise<{ id: string }> }) {
  await connection();
  const { id } = await params;
  if (id === '0') notFound();
  log.info('loan shown', { id });
  return (
    <main>
      <h1>Loan {id}</h1>
      <form action={approve}>
        <button>Approve</button>
      </form>
      <SaveButton />
      <Calculator />
      <Link href="/broken/loader">History</Link>
    </main>
  );
}
