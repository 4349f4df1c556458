// Lists a build's files. No other file is ever read, whatever a script names.
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';

export interface BuildFile {
  /** Where it is on disk. */
  path: string;
  /** Its path within the folder that was given, as a URL would end. */
  name: string;
}

/** The files in these folders, and those that are named singly. A link counts if it leads to a file among them. */
export async function listBuildFiles(paths: string[]): Promise<BuildFile[]> {
  const roots = await Promise.all(paths.map(realPathOf));
  const files: BuildFile[] = [];

  async function leadsToOwnFile(link: string): Promise<boolean> {
    const target = await realpath(link).catch(() => '');
    return roots.some((root) => target.startsWith(join(root, sep))) && (await stat(target)).isFile();
  }

  async function addFolder(folder: string, prefix: string): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const file = { path: join(folder, entry.name), name: prefix + entry.name };
      if (entry.isDirectory()) await addFolder(file.path, `${file.name}/`);
      else if (entry.isFile() || (await leadsToOwnFile(file.path))) files.push(file);
    }
  }

  for (const path of paths) {
    if ((await stat(path)).isDirectory()) await addFolder(path, '');
    else files.push({ path, name: basename(path) });
  }
  return files;
}

const realPathOf = (path: string): Promise<string> =>
  realpath(path).catch((cause: unknown) => {
    throw new Error(`there is no file or folder at ${path}`, { cause });
  });
