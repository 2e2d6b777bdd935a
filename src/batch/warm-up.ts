import type { Request } from '../check/request';
import { DEFAULT_OPTIONS } from '../result/options';

/** A small check that needs the solver. After it, Z3 is loaded and its usual paths are compiled. */
export const WARM_UP: Request = {
  command: 'check',
  implementation: {
    name: 'warm-up.gcl',
    text: 'const n : nat; s, i := 0, 0; { inv s = i * i and i <= n } { bound n - i } do i < n -> s, i := s + 2 * i + 1, i + 1 od { s = n * n }',
  },
  options: { ...DEFAULT_OPTIONS, timeout: 4 },
};
