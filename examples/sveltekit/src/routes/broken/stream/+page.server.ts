import { setTimeout } from 'node:timers/promises';

export const load = () => ({
  rate: setTimeout(50).then(() => {
    throw new Error('The stream broke');
  }),
});
