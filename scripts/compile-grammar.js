// Precompiles an ohm grammar whose terminals are whole tokens. The build and jest both load `.ohm` files through it.
// Each terminal becomes one character, so ohm matches one character a token: see src/syntax/token-parser.ts.
const ohm = require('ohm-js');

const FIRST_CODE = 0x100;

function compileGrammar(text) {
  const terminals = [];
  const encoded = text.replace(/\/\/.*|"((?:[^"\\]|\\.)+)"/g, (match, terminal) => {
    if (terminal === undefined) return '';
    const token = JSON.parse(match);
    if (!terminals.includes(token)) terminals.push(token);
    return `"${String.fromCharCode(FIRST_CODE + terminals.indexOf(token))}"`;
  });
  const recipe = JSON.stringify(ohm.grammar(encoded).toRecipe());
  return `module.exports = { recipe: ${recipe}, terminals: ${JSON.stringify(terminals)}, firstCode: ${FIRST_CODE} };`;
}

module.exports = { compileGrammar, process: (text) => ({ code: compileGrammar(text) }) };
