import node from '@astrojs/node';
import preact from '@astrojs/preact';
import { defineConfig } from 'astro/config';

export default defineConfig({
  output: 'server',
  adapter: node({ mode: 'standalone' }),
  integrations: [preact()],
  devToolbar: { enabled: false },
  vite: { environments: { client: { build: { sourcemap: true } } } },
});
