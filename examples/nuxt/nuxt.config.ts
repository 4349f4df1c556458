export default defineNuxtConfig({
  compatibilityDate: '2026-01-01',
  telemetry: false,
  devtools: { enabled: false },
  sourcemap: { client: true },
  experimental: { ssrStreaming: true },
  routeRules: {
    '/**': { streaming: false },
    '/broken/stream': { streaming: true },
    '/': { prerender: true },
  },
});
