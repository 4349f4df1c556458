import { headers } from 'next/headers';
import type { ReactNode } from 'react';

export default async function Layout({ children }: { children: ReactNode }) {
  // Reading the headers also keeps Next from caching the page, and the id with it.
  const correlationId = (await headers()).get('x-correlation-id');
  return (
    <html lang="en">
      <head>
        <title>Loans</title>
        {correlationId && <meta name="emlog-correlation-id" content={correlationId} />}
      </head>
      <body style={{ fontFamily: 'system-ui', margin: '3rem' }}>{children}</body>
    </html>
  );
}
