const { join } = require('node:path');
const { folderWith, medians, ratio, refines, seconds } = require('./measure');

function conditionals(count) {
  const steps = Array.from({ length: count }, (_, i) => `if y > ${i} then x := x + 1 else x := x + 2 end`);
  const cwd = folderWith({ 'impl.gcl': steps.join(';\n'), 'spec.pre': `post x + ${count} <= x' <= x + ${2 * count}` });
  return () => refines(['impl.gcl', 'spec.pre'], { cwd });
}

module.exports = () => {
  const [z3, proof, fault] = medians(
    15,
    () => seconds(process.execPath, [join(__dirname, 'z3-alone.js')]),
    () => refines(['examples/divide.gcl', 'examples/divide.pre']),
    () => refines(['examples/divide-wrong.gcl', 'examples/divide.pre'], { status: 1 }),
  );
  const [long, short] = medians(3, conditionals(1000), conditionals(100));
  return [
    ratio('cold proof of annotated division / Z3 alone', proof, z3, 1.25),
    ratio('refuting a simple wrong program / Z3 alone', fault, z3, 0.5),
    ratio('1,000 conditionals in a row / 100', long, short, 12),
  ];
};
