// The test page's globals, with React.
export * from './recording-globals.js';
export { ErrorBoundary, rootErrorHandlers } from 'emlog/react';
export { Component, createElement as h, StrictMode } from 'react';
export { createRoot, hydrateRoot } from 'react-dom/client';
