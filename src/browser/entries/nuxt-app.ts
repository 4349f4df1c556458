// `emlog/nuxt/app`: for `app/plugins`. It runs in the browser, and on the server while a page renders.
export { appPlugin } from '../frameworks/nuxt.js';
