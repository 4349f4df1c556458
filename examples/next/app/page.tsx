import Link from 'next/link';
import { log } from '../log';

// This page is prerendered, so its record is written by `next build`.
export default function Home() {
  log.info('home prerendered');
  return <Link href="/loans/7">Loan 7</Link>;
}
