import { Command } from 'commander';

export const prettyCommand = (): Command => new Command('pretty');
