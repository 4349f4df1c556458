import type { NextConfig } from 'next';

export default {
  cacheComponents: true,
  partialPrefetching: true,
  output: 'standalone',
  // Node 20 has no SQLite of its own, and Next cannot see that the collector loads this driver.
  outputFileTracingIncludes: { '/logs/**': ['node_modules/{@photostructure/sqlite,node-gyp-build}/**'] },
  productionBrowserSourceMaps: true,
  // Without this, Next takes the emlog checkout around the example for the app's root.
  turbopack: { root: process.cwd() },
  // Keeps `next dev` from writing an AGENTS.md into the example.
  agentRules: false,
  experimental: { agentUpgrade: false },
} satisfies NextConfig;
