// Colours the words of a program as it is typed.
import { StreamLanguage, type StringStream } from '@codemirror/language';
import { type FileKind, KEYWORDS, namePattern, typesOf } from '../../src/editor/words';

interface State {
  inComment: boolean;
}

export function languageFor(kind: FileKind): StreamLanguage<State> {
  const isOccam = kind === 'occam';
  const [keywords, types] = [new Set(KEYWORDS[kind]), new Set(typesOf(kind))];
  const name = new RegExp(`^(?:(?:deadlock|divergence)-free|${namePattern(kind)})`, 'u');

  function token(stream: StringStream, state: State): string | null {
    if (state.inComment || (!isOccam && stream.match('/*'))) {
      state.inComment = !stream.match(/^.*?\*\//);
      if (state.inComment) stream.skipToEnd();
      return 'comment';
    }
    if (stream.match(isOccam ? /^--.*/ : /^(?:\/\/|--+(?=\s|$)).*/)) return 'comment';
    if (stream.match(isOccam ? /^(?:"(?:\*.|[^"])*"|'(?:\*.|[^'])+')/ : /^"[^"]*"/)) return 'string';
    if (stream.match(isOccam ? /^(?:\d+|#[\dA-F]+\b)/ : /^\d+/)) return 'number';
    if (isOccam && stream.match(/^#[A-Z]+/)) return 'keyword';
    if (!stream.match(name)) {
      stream.next();
      return null;
    }
    // Most keywords may also be names.
    if (!isOccam && stream.match(/^(?:['′’]|\s*:=)/, false)) return null;
    return keywords.has(stream.current()) ? 'keyword' : types.has(stream.current()) ? 'typeName' : null;
  }

  const languageData = { commentTokens: { line: isOccam ? '--' : '//' } };
  return StreamLanguage.define({ token, startState: () => ({ inComment: false }), languageData });
}
