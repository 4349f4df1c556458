import { h } from 'preact';

// This island cannot be loaded in a browser.
if (!import.meta.env.SSR) throw new Error('The calculator broke');

export default () => h('p', null, '4% a year');
