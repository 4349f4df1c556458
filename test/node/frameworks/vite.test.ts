import { emlog } from 'emlog/vite';
import { expect, test } from 'vitest';

test.each([
  [{ sourcemaps: {} }, 'sourcemaps'],
  [{ sourceMaps: { url: undefined, appName: 'shop' } }, 'sourceMaps.appVersion'],
  [{ collector: true }, 'collector'],
  [{ collector: { basePath: '/logs' } }, 'basePath'],
  [{ collector: { token: '' } }, 'token'],
])('the Vite plugin refuses %j by name', (options, name) => {
  expect(() => emlog(options)).toThrow(name);
});
