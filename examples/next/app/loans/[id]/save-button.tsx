'use client';

import { useEffect } from 'react';
import { log } from '../../../log';

export function SaveButton() {
  useEffect(() => log.info('page ready'), []);
  return <button onClick={() => fetch('/api/notes', { method: 'POST' })}>Save</button>;
}
