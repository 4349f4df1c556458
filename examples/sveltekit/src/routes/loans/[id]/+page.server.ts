import { error, type Actions, type ServerLoadEvent } from '@sveltejs/kit';
import { log } from '../../../lib/log';

export async function load({ params, fetch }: ServerLoadEvent) {
  if (params.id === '0') error(404, 'No such loan');
  const notes: string[] = await (await fetch('/api/notes')).json();
  log.info('loan shown');
  return { id: params.id, notes };
}

export const actions: Actions = {
  default() {
    throw new Error('The rates service did not answer');
  },
};
