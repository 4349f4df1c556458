import { Command } from 'commander';

export const collectCommand = (): Command => new Command('collect');
