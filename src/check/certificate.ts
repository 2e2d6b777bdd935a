// Writes out a proof, for another solver to check.
import { join } from 'node:path';
import type { Certificate } from '../sequential/discharge';
import { rejectFile } from '../source/diagnostic';
import { disk } from '../source/disk';

const OWN_FILE = /^obligation-\d+\.smt2$/;

/** One file for each obligation, in place of those of an earlier proof. Any SMT solver should answer `unsat` to each. */
export function writeCertificates(folder: string, certificates: readonly Certificate[]): void {
  try {
    disk.makeFolder(folder);
    for (const name of disk.list(folder)) if (OWN_FILE.test(name)) disk.remove(join(folder, name));
    for (const [at, { title, script }] of certificates.entries()) {
      const text = `; ${title.replace(/[\r\n]/g, ' ')}\n(set-logic ALL)\n(set-info :status unsat)\n${script}(check-sat)\n`;
      disk.write(join(folder, `obligation-${String(at + 1).padStart(3, '0')}.smt2`), text);
    }
  } catch (error) {
    rejectFile(undefined, `cannot write the certificate to ${folder} (${(error as NodeJS.ErrnoException).code})`);
  }
}
