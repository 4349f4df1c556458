import type { ReactNode } from 'react';
import { Outlet, Scripts, type MiddlewareFunction } from 'react-router';
import { emlog } from './entry.server';
import { log } from './log';

const signIn: MiddlewareFunction<Response> = () => log.setUser('u-17');

export const middleware: MiddlewareFunction<Response>[] = [emlog.middleware, signIn];

export const Layout = ({ children }: { children: ReactNode }) => (
  <html lang="en">
    <head>
      <meta charSet="utf-8" />
      <title>Loans</title>
    </head>
    <body>
      {children}
      <Scripts />
    </body>
  </html>
);

export const ErrorBoundary = () => <h1>Something went wrong</h1>;

export default function App() {
  return <Outlet />;
}
