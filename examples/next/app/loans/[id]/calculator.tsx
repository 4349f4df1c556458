'use client';

import { useState } from 'react';

export function Calculator() {
  const [isOpen, setOpen] = useState(false);
  if (isOpen) throw new Error('The calculator broke');
  return <button onClick={() => setOpen(true)}>Calculate</button>;
}
