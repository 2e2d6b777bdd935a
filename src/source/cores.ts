// How many cores this process may keep busy. Node 20 counts the machine's, whatever a container's quota is.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

function textAt(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8');
  } catch {
    return '';
  }
}

/** In cores. Version 2 of control groups has the quota and its period in one file, and version 1 in two. */
function quotaOf(group: string): number {
  const text = textAt(group, 'cpu.max') || textAt(group, 'cpu.cfs_quota_us') + textAt(group, 'cpu.cfs_period_us');
  const [quota, period] = text.split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The least quota of the process's control group and of those above it. `root` is that of the file system. */
export function cpuQuota(root = '/'): number {
  const groups = [...textAt(root, 'proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)]
    .filter(([, controllers]) => controllers === '' || controllers.split(',').includes('cpu'))
    .flatMap(([, controllers, path]) => {
      const steps = path.split('/');
      return steps.map((_, at) => join(root, 'sys/fs/cgroup', controllers && 'cpu', ...steps.slice(0, at + 1)));
    });
  return Math.min(...groups.map(quotaOf));
}

let cores: number | undefined;

export function availableCores(): number {
  cores ??= Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota())));
  return cores;
}
