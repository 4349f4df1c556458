// The viewer's files. They hold no records, so they need no token. They stand under /v1 like every other
// route, so a mounted collector takes no path of its host's, and they refer to each other by relative URLs.
import files from 'virtual:viewer';
import type { App } from './context.js';
import { VIEWER_PATH } from './viewer-path.js';

const TYPES = { '': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
    ...['base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
    "require-trusted-types-for 'script'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

export function addViewerRoutes(app: App): void {
  for (const [extension, type] of Object.entries(TYPES)) {
    const text = files[extension ? `viewer${extension}` : 'index.html']!;
    const headers = { ...HEADERS, 'content-type': `${type}; charset=utf-8` };
    app.get(VIEWER_PATH + extension, ({ body }) => body(text, 200, headers));
  }
  app.get(`${VIEWER_PATH}/`, ({ req, redirect }) => redirect(`../viewer${new URL(req.url).search}`));
}

/** From the collector's root, with or without its slash. Relative, since a proxy may have taken off a prefix. */
export function viewerFromRoot(url: string): string {
  const { pathname, search } = new URL(url);
  const folder = pathname.slice(pathname.lastIndexOf('/') + 1);
  return `${folder ? `./${folder}` : '.'}${VIEWER_PATH}${search}`;
}
