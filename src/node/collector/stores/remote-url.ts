import { attempt, expectOption } from '../../../shared/guards/diagnostics.js';

/** The URL of a store on another machine. It may hold a password, so no message repeats it. */
export function remoteUrl(text: string, example: string): URL {
  const url = attempt(() => new URL(text));
  // An unescaped slash in a password would make its start pass for the host.
  const isSound = url && !(url.pathname + url.search + url.hash).includes('@');
  expectOption(
    isSound && /^https?:$/.test(url.protocol) && attempt(() => decodeURIComponent(url.href)),
    'store',
    `like ${example}, with any password percent-encoded`,
  );
  return url;
}

/** A failed connection keeps its reason in `cause` or, if several addresses were tried, only in `code`. */
export function reasonOf(thrown: unknown): string {
  const { message, code } = ((thrown as Error).cause ?? thrown) as NodeJS.ErrnoException;
  return (message || `${code}`).trim().split('\n')[0]!;
}
