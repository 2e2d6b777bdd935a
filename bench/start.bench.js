const { join } = require('node:path');
const { folderWith, medians, ratio, refines, seconds } = require('./measure');

function conditionals(count) {
  const steps = Array.from({ length: count }, (_, i) => `if y > ${i} then x := x + 1 else x := x + 2 end`);
  const cwd = folderWith({ 'impl.gcl': steps.join(';\n'), 'spec.pre': `post x + ${count} <= x' <= x + ${2 * count}` });
  return () => refines(['impl.gcl', 'spec.pre'], { cwd });
}

/** The example's obligations are all evident without Z3. With this invariant, one is not. */
function divisionThatNeedsZ3() {
  const cwd = folderWith({
    'impl.gcl': 'q, r := 0, x; { inv x = q * y + r and 0 <= r <= x } { bound r } do y <= r -> q, r := q + 1, r - y od',
    'spec.pre': "pre 0 <= x and 0 < y post x = q' * y + r' and 0 <= r' < y",
  });
  return () => refines(['impl.gcl', 'spec.pre'], { cwd });
}

module.exports = () => {
  const [z3, proof, solved, fault] = medians(
    15,
    () => seconds(process.execPath, [join(__dirname, 'z3-alone.js')]),
    () => refines(['examples/divide.gcl', 'examples/divide.pre']),
    divisionThatNeedsZ3(),
    () => refines(['examples/divide-wrong.gcl', 'examples/divide.pre'], { status: 1 }),
  );
  const [long, short] = medians(3, conditionals(1000), conditionals(100));
  return [
    ratio('cold proof of annotated division / Z3 alone', proof, z3, 1.25),
    ratio('the same, with an invariant that needs Z3', solved, z3, 1.25),
    ratio('refuting a simple wrong program / Z3 alone', fault, z3, 0.5),
    ratio('1,000 conditionals in a row / 100', long, short, 12),
  ];
};
