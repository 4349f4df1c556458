import { defineAction as defineAstroAction } from 'astro:actions';
import { emlog } from '../middleware';

const defineAction = emlog.logActions(defineAstroAction);

export const server = {
  approve: defineAction({
    handler() {
      throw new Error('The rates service did not answer');
    },
  }),
};
