import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/emlog', import.meta.url));

/**
 * Installs packages that are too large to be devDependencies into a folder of their own, once, and
 * returns that folder. Each is given as `name@version`.
 */
export function installAside(...packages) {
  const folder = join(CACHE, packages.join('+').replace(/[^\w.+-]/g, '_'));
  const receipt = join(folder, 'installed');
  if (!existsSync(receipt)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{"private":true}');
    execSync(`npm install --no-audit --no-fund ${packages.join(' ')}`, {
      cwd: folder,
      stdio: ['ignore', 2, 2],
    });
    writeFileSync(receipt, '');
  }
  return folder;
}
