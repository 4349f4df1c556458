import { isBuiltin } from 'node:module';
import { findPeer } from '../find-peer.js';

const BUILT_IN = 'node:sqlite';
const PEER = '@photostructure/sqlite';

export const HOW_TO_GET_SQLITE = `use Node 22.13 or later, or run: npm install ${PEER}@1.2`;

/** What to `require` for SQLite, if there is anything. */
export const findDriver = (): string | undefined => (isBuiltin(BUILT_IN) ? BUILT_IN : findPeer(PEER));
