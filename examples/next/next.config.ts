import type { NextConfig } from 'next';

// Without this, Next takes the emlog checkout around the example for the app's root.
export default { turbopack: { root: process.cwd() } } satisfies NextConfig;
