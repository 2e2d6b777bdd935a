// Small files with known verdicts. Most need no solver, which keeps these tests quick.
module.exports = {
  SPEC: "post x' = x + 1",
  RIGHT: 'x := x + 1',
  WRONG: 'x := x + 2',
  BROKEN: 'x := ',
  /** Alone, it uses up whatever time it is given. */
  ENDLESS: '{ n > 0 } do n != 1 -> if n % 2 = 0 then n := n / 2 else n := 3 * n + 1 end od',
  verdicts: ({ results }) => results.map(({ verdict }) => verdict),
};
