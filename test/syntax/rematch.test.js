// A long file is matched again only where it has changed. That must give what a first match gives.
const fc = require('fast-check');
const { settings } = require('../support/property');

const LINES = ['x := x + 1;', 'if x < y -> y := 2 [] x >= y -> skip fi;', '{ inv x > 0 } do x < 9 -> x := x * 2 od;'];
const EDITS = [...LINES, '', 'a[i] := (1 + 2) * 3;', 'fi', '(', 'x :=', 'skip <| b |> abort;'];

function parserOfItsOwn() {
  let parse;
  jest.isolateModules(() => {
    parse = require('../../src/syntax/gcl/parse').parseProgram;
  });
  return (lines) => {
    try {
      const { program } = parse({ name: 'long.gcl', text: lines.join('\n') });
      return JSON.stringify(program, (key, value) =>
        key === 'source' ? undefined : typeof value === 'bigint' ? String(value) : value,
      );
    } catch (error) {
      return error.diagnostic;
    }
  };
}

test('an edited file is read as a new one would be', () => {
  const [warm, lines] = [parserOfItsOwn(), Array.from({ length: 90 }, (_, at) => LINES[at % LINES.length])];
  const kinds = new Set();
  fc.assert(
    fc.property(fc.nat(lines.length - 1), fc.constantFrom(...EDITS), (at, text) => {
      const result = warm(lines.with(at, text));
      expect(result).toEqual(parserOfItsOwn()(lines.with(at, text)));
      kinds.add(typeof result);
    }),
    settings(12),
  );
  expect(kinds).toEqual(new Set(['string', 'object']));
});
