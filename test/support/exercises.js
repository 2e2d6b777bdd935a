const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { parse } = require('yaml');

const CORPUS = join(__dirname, '..', '..', 'corpus');

/** The right solutions in the corpus that are `.gcl` programs with a `.pre` file as their specification. */
function exercises() {
  return readdirSync(CORPUS).flatMap((name) => {
    const [path, manifest] = ['right.gcl', 'refines.yaml'].map((file) => join(CORPUS, name, file));
    const entry =
      existsSync(path) &&
      parse(readFileSync(manifest, 'utf8')).checks.find(
        ({ impl, spec, command }) => impl === 'right.gcl' && spec?.endsWith('.pre') && !command,
      );
    if (!entry) return [];
    const specificationPath = join(CORPUS, name, entry.spec);
    const [text, specification] = [path, specificationPath].map((file) =>
      // These texts are checked with no path, so the library must be found by name.
      readFileSync(file, 'utf8')
        .replace(/\/\/.*/g, '')
        .replace('include "library/', 'include "'),
    );
    return [{ name, path, specificationPath, text, specification, options: { partial: entry.options?.partial } }];
  });
}

function sequentialExercises() {
  return exercises().filter(
    ({ text, specification }) => !/\bfork\b/.test(text) && !/\b(always|ever)\b/.test(specification),
  );
}

function withoutAnnotations(text) {
  return text.replace(/^lemma[\s\S]*?^end$|\{\s*(inv|bound|pre|post)\b[^}]*\}/gm, (match) =>
    match[0] === '{' ? '' : match,
  );
}

const CHANGES = [
  [/ \+ /g, [' - ']],
  [/ - /g, [' + ']],
  [/ \* /g, [' + ']],
  [/ < /g, [' <= ', ' > ']],
  [/ <= /g, [' < ']],
  [/ > /g, [' >= ', ' < ']],
  [/ >= /g, [' > ']],
  [/ != /g, [' < ', ' = ']],
  [/ = (?!\n)/g, [' != ']],
  [/ and /g, [' or ']],
  [/\b0\b/g, ['1']],
  [/\b1\b/g, ['0', '2']],
  [/\b2\b/g, ['3']],
  [/(?<=\b(if|do|while) |\[\] ).+?(?= ->| then| do)/g, ['true', 'false']],
  [/\b\w+(\[[^\]]*\])?(, \w+(\[[^\]]*\])?)* := .+?(?=;|\n| od| fi| end| else| \[\])/g, ['skip']],
];

/** The program with one operator, constant or guard changed, or one assignment dropped. Annotations and lemmas stay as they are. */
function mutantsOf(text) {
  const annotations = [...text.matchAll(/^lemma[\s\S]*?^end$|\{[^}]*\}/gm)];
  const isCode = (at) => !annotations.some((match) => match.index <= at && at < match.index + match[0].length);
  return CHANGES.flatMap(([pattern, replacements]) =>
    [...text.matchAll(pattern)]
      .filter(({ index }) => isCode(index))
      .flatMap((match) =>
        replacements.map((each) => text.slice(0, match.index) + each + text.slice(match.index + match[0].length)),
      ),
  );
}

module.exports = { exercises, sequentialExercises, withoutAnnotations, mutantsOf };
