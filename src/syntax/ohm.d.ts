/** See scripts/compile-grammar.js. */
declare module '*.ohm' {
  const grammar: { readonly recipe: string; readonly terminals: readonly string[]; readonly firstCode: number };
  export default grammar;
}
