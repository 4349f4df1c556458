import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/emlog', import.meta.url));
const LONGEST_NAME = 120;
const RECEIPT = 'installed';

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
  const isInstalled = () => existsSync(join(folder, RECEIPT));
  if (isInstalled()) return folder;

  // npm takes a package that was cut short in unpacking for a whole one, so each install starts in an
  // empty folder, which gets its name only at the end.
  mkdirSync(CACHE, { recursive: true });
  const staging = mkdtempSync(join(CACHE, 'installing-'));
  try {
    writeFileSync(join(staging, 'package.json'), '{"private":true}');
    execSync(`npm install --no-audit --no-fund ${packages.map((each) => `"${each}"`).join(' ')}`, {
      cwd: staging,
      env: { ...process.env, ...env },
      stdio: ['ignore', 2, 2],
    });
    writeFileSync(join(staging, RECEIPT), '');
    // A folder with no receipt is what an install in place left unfinished.
    if (existsSync(folder) && !isInstalled()) rmSync(folder, { recursive: true, force: true });
    renameSync(staging, folder);
  } catch (error) {
    // Another test may have installed the same packages meanwhile.
    if (!isInstalled()) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return folder;
}
