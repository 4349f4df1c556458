// The test page's globals, with clicks that overlap.
export * from './overlapping-clicks.js';
export * from './recording-globals.js';
