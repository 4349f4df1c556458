'use client';

export function Chart(): never {
  throw new Error('The render broke');
}
