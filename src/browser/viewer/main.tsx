/** @jsxImportSource preact */
import { render } from 'preact';
import { App } from './app.js';
import { onShortcut } from './keyboard.js';
import { takeTokenFromAddress } from './token.js';

takeTokenFromAddress();
addEventListener('hashchange', takeTokenFromAddress);
addEventListener('keydown', onShortcut);
render(<App />, document.body);
