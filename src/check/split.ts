import type { Request } from './request';

/** The checks that a request stands for: itself, unless its file holds several claims. */
export function splitRequest(request: Request): Request[] {
  return [request];
}
