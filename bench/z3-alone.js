// The yardstick: load z3-solver and ask one trivial query.
const { init } = require('z3-solver');

init().then(({ Z3, em }) => {
  const context = Z3.mk_context(Z3.mk_config());
  const script = '(declare-const x Int) (assert (> x 0)) (check-sat)';
  const answer = em.ccall('Z3_eval_smtlib2_string', 'string', ['number', 'string'], [context, script]);
  process.exit(answer.trim() === 'sat' ? 0 : 1);
});
