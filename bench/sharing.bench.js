const { join } = require('node:path');
const { folderWith, isInstalled, medians, ratio, refines, seconds, skipped } = require('./measure');

const TITLE = "Peterson's algorithm, proved / spin, end to end";

/** The same steps as corpus/peterson/right.gcl. */
const PROMELA = `
bool want1, want2, in1, in2;
byte turn;
${[
  [1, 2],
  [2, 1],
]
  .map(
    ([own, other]) => `
active proctype process${own}() {
  do
  :: want${own} = true; turn = ${other};
     do :: want${other} && turn == ${other} -> skip :: else -> break od;
     in${own} = true; assert(!(in1 && in2)); in${own} = false;
     want${own} = false
  od
}`,
  )
  .join('')}
`;

module.exports = () => {
  const missing = ['spin', 'gcc'].find((command) => !isInstalled(command));
  if (missing) return [skipped(TITLE, missing)];
  const cwd = folderWith({ 'peterson.pml': PROMELA });
  // Spin writes a verifier in C. Without optimisation it compiles soonest, and the search itself takes no time.
  const script = 'spin -a peterson.pml && gcc -O0 -DSAFETY -o pan pan.c && ./pan | grep -q "errors: 0"';
  const [ours, theirs] = medians(
    9,
    () => refines([join('corpus', 'peterson', 'right.gcl'), join('specs', 'critical-sections.pre')]),
    () => seconds('sh', ['-c', script], { cwd }),
  );
  return [ratio(TITLE, ours, theirs, 1)];
};
