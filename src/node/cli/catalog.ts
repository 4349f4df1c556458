import { Command } from 'commander';

export const catalogCommand = (): Command => new Command('catalog');
