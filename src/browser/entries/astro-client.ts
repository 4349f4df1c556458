// `emlog/astro/client`: for a script in the layout.
export { instrumentPage } from '../frameworks/astro.js';
