/** @jsxImportSource preact */
import { render } from 'preact';
import { App } from './app.js';
import { onShortcut } from './parts/keyboard.js';
import { takeTokenFromAddress } from './collector/token.js';

takeTokenFromAddress();
addEventListener('hashchange', takeTokenFromAddress);
addEventListener('keydown', onShortcut);
render(<App />, document.body);
