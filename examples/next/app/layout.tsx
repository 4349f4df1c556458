import { earlyErrorScript } from 'emlog/server';
import { Suspense, type ReactNode } from 'react';
import { log } from '../log';

export const metadata = { title: 'Loans' };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body style={{ fontFamily: 'system-ui', margin: '3rem' }}>
        <div hidden dangerouslySetInnerHTML={{ __html: earlyErrorScript(log) }} />
        <Suspense fallback="Loading…">{children}</Suspense>
      </body>
    </html>
  );
}
