// An age, such as `15m`, names a time by how long ago it was.

const AGE = /^(\d{1,5})([smhd])$/;
const UNITS: Record<string, { name: string; ms: number }> = {
  s: { name: 'second', ms: 1000 },
  m: { name: 'minute', ms: 60_000 },
  h: { name: 'hour', ms: 3_600_000 },
  d: { name: 'day', ms: 86_400_000 },
};

export interface Age {
  amount: number;
  /** In the singular, such as "minute". */
  unit: string;
  ms: number;
}

/** Undefined for a text that is not an age. */
export function parseAge(text: string): Age | undefined {
  const [, digits, letter = ''] = AGE.exec(text) ?? [];
  const unit = UNITS[letter];
  const amount = Number(digits);
  return unit && { amount, unit: unit.name, ms: amount * unit.ms };
}
