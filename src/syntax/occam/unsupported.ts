const GROUPS: Readonly<Record<string, string>> = {
  'a timer': 'TIMER TIME NOW WAIT',
  placement: 'PLACE PLACED PROCESSOR ALLOCATE PORT WORKSPACE VECSPACE',
  'a protocol': 'PROTOCOL',
  'a mobile': 'MOBILE CLONE DEFINED',
  'a CASE selection or variant protocol': 'CASE',
  'a function': 'FUNCTION VALOF',
  'a floating-point type': 'REAL32 REAL64 ROUND TRUNC',
  'an integer type of another size': 'INT16 INT32 INT64',
  'a user-defined type': 'DATA TYPE RECORD',
  retyping: 'RETYPES RESHAPES BYTESIN OFFSETOF',
  'an array slice': 'FROM',
  'a shared channel': 'SHARED CLAIM',
  'dynamic process creation': 'FORK FORKING',
  'a barrier': 'BARRIER SYNC ENROLL',
  recursion: 'REC RECURSIVE',
  'machine code': 'ASM GUY',
};

/** The keywords of occam that lie outside the model, with what each is a part of. */
export const UNSUPPORTED: ReadonlyMap<string, string> = new Map(
  Object.entries(GROUPS).flatMap(([construct, words]) => words.split(' ').map((word) => [word, construct] as const)),
);
