import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/emlog', import.meta.url));
const LONGEST_NAME = 120;

/**
 * Installs packages that are too large to be devDependencies into a folder of their own, once, and
 * returns that folder. Each is given as `name@version`.
 */
export const installAside = (...packages) => installAsideWith({}, packages);

/** The same, with variables added to npm's environment. */
export function installAsideWith(env, packages) {
  const name = packages.join('+').replace(/[^\w.+-]/g, '_');
  const digest = createHash('sha256').update(name).digest('hex').slice(0, 12);
  const folder = join(CACHE, name.length > LONGEST_NAME ? `${name.slice(0, 40)}-${digest}` : name);
  const receipt = join(folder, 'installed');
  if (!existsSync(receipt)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{"private":true}');
    execSync(`npm install --no-audit --no-fund ${packages.map((each) => `"${each}"`).join(' ')}`, {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio: ['ignore', 2, 2],
    });
    writeFileSync(receipt, '');
  }
  return folder;
}
