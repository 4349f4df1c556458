import type { NextConfig } from 'next';

export default {
  // Without this, Next takes the emlog checkout around the example for the app's root.
  turbopack: { root: process.cwd() },
  // Keeps `next dev` from writing an AGENTS.md into the example.
  agentRules: false,
  experimental: { agentUpgrade: false },
} satisfies NextConfig;
