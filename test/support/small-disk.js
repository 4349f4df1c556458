// A real file system of a few megabytes, in a mount namespace of its own, so that nothing else sees it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './collector.js';

const OWN_NAMESPACE = ['--map-root-user', '--mount'];

/** It takes Linux, with user namespaces allowed. */
export const canMountSmallDisk = () =>
  spawnSync('unshare', [...OWN_NAMESPACE, 'mount', '-t', 'tmpfs', 'tmpfs', '/mnt']).status === 0;

/** A program that is started behind `enter` finds the disk at `folder`. The test finds it at `outside`. */
export async function mountSmallDisk(megabytes) {
  const folder = scratchFolder();
  const script = `mount -t tmpfs -o size=${megabytes}m tmpfs "$0" && echo mounted && exec cat`;
  const holder = spawn('unshare', [...OWN_NAMESPACE, 'sh', '-c', script, folder]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, 'data');
  return {
    folder,
    outside: `/proc/${holder.pid}/root${folder}`,
    enter: ['nsenter', `--target=${holder.pid}`, '--user', '--mount', '--preserve-credentials'],
  };
}
