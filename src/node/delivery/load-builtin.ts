import Module from 'node:module';

interface Builtins {
  'node:http': typeof import('node:http');
  'node:https': typeof import('node:https');
  'node:worker_threads': typeof import('node:worker_threads');
}

/** Loads one of Node's modules on first use, since most servers only write to stdout. */
export const loadBuiltin = <Name extends keyof Builtins>(name: Name): Builtins[Name] =>
  // Node 21, and 22 before 22.3, have no `getBuiltinModule`.
  (process.getBuiltinModule?.(name) ?? Module.createRequire(process.execPath)(name)) as Builtins[Name];
