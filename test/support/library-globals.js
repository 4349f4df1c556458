// The test page's globals, with the libraries that apps wait through.
export * from './attribution-globals.js';
export { QueryClient, QueryClientProvider, useMutation, useQuery } from '@tanstack/react-query';
export { default as axios } from 'axios';
export { ErrorBoundary } from 'emlog/react';
export * as React from 'react';
export { createRoot } from 'react-dom/client';
export * as Vue from 'vue';
export { install as installFakeTimers } from '@sinonjs/fake-timers';
