import { Suspense, type ReactNode } from 'react';

export const metadata = { title: 'Loans' };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body style={{ fontFamily: 'system-ui', margin: '3rem' }}>
        <Suspense fallback="Loading…">{children}</Suspense>
      </body>
    </html>
  );
}
