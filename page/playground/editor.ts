// One CodeMirror editor, which shows on its lines what a check has found.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { lintKeymap, type Diagnostic as Mark, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Range, RangeSet, type RangeValue, StateEffect, StateField } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  keymap,
  lineNumbers,
  placeholder,
  WidgetType,
} from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { Alignment, type Place } from '../../src/editor/alignment';
import { kindOf } from '../../src/editor/words';
import { annotationOf, type LineMark, lineMarks, SIGNS } from '../../src/report/marks';
import type { Result } from '../../src/result/result';
import type { Diagnostic } from '../../src/source/diagnostic';
import { element, labelView, prose } from '../dom';
import { languageFor } from './highlight';

/** Ranges that follow the edits until an effect replaces them. */
function layer<Value extends RangeValue>() {
  const replace = StateEffect.define<RangeSet<Value>>();
  const field = StateField.define<RangeSet<Value>>({
    create: () => RangeSet.empty,
    update: (ranges, { changes, effects }) =>
      effects.findLast((each) => each.is(replace))?.value ?? ranges.map(changes),
  });
  return { field, set: (ranges: readonly Range<Value>[]) => replace.of(RangeSet.of(ranges, true)) };
}

const [statuses, annotations, currentLine] = [layer<GutterMarker>(), layer<Decoration>(), layer<Decoration>()];

class Status extends GutterMarker {
  constructor(private readonly mark: LineMark) {
    super();
  }

  override toDOM(): Node {
    const { status, sentences } = this.mark;
    return Object.assign(element('span', `status ${status}`, SIGNS[status]), { title: sentences.join('\n') });
  }
}

class Annotation extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  toDOM(): HTMLElement {
    return Object.assign(element('div', 'inferred', this.text), { title: 'This was inferred.' });
  }
}

function markFor(diagnostic: Diagnostic, alignment: Alignment): Mark {
  const { severity, message, label, help } = diagnostic;
  const [from, to] = alignment.rangeOf(diagnostic);
  const renderMessage = (): Node =>
    element('span', '', prose(message), label && labelView(label), help && element('small', '', prose(help)));
  return { from, to, severity: severity === 'note' ? 'warning' : severity, message, renderMessage };
}

export class Editor {
  private readonly view: EditorView;
  private file = '';

  constructor(
    parent: Element,
    private readonly label: string,
    private readonly hint: string,
    private readonly edited: (text: string) => void,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Starts afresh, with nothing to undo. */
  open(file: string, text: string): void {
    this.file = file;
    const extensions = [
      gutter({ class: 'statuses', markers: ({ state }) => state.field(statuses.field) }),
      lineNumbers(),
      history(),
      bracketMatching(),
      placeholder(this.hint),
      // Tab is left alone, so that it moves the focus.
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      languageFor(kindOf(file) ?? 'gcl'),
      syntaxHighlighting(classHighlighter),
      statuses.field,
      [annotations, currentLine].map(({ field }) => [field, EditorView.decorations.from(field)]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': this.label }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && this.edited(state.doc.toString())),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** As an edit, so that it can be undone. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  /** The results are for the present text. */
  show(results: readonly Result[]): void {
    const { state } = this.view;
    const alignment = this.alignment();
    const lineAt = (line: number) => state.doc.lineAt(alignment.rangeOf({ line })[0]);
    const isHere = ({ file }: { readonly file?: string }): boolean => file === this.file;
    const inferred = results.flatMap((result) => result.inferred ?? []).filter(isHere);
    const widgets = inferred.map((each) => {
      const { from, text } = lineAt(each.line);
      const widget = new Annotation(text.replace(/\S.*/, '') + annotationOf(each));
      return Decoration.widget({ widget, block: true, side: -1 }).range(from);
    });
    const markers = lineMarks(results, this.file).map((mark) => new Status(mark).range(lineAt(mark.line).from));
    const marks = results
      .flatMap(({ diagnostics }) => diagnostics.filter(isHere))
      .map((each) => markFor(each, alignment));
    this.view.dispatch(setDiagnostics(state, marks), {
      effects: [statuses.set(markers), annotations.set(widgets), currentLine.set([])],
    });
  }

  /** Shows where a run is, which may be in the other editor. */
  pointAt(place?: Place & { readonly file: string }): void {
    const offsets = place?.file === this.file ? [this.alignment().rangeOf(place)[0]] : [];
    const lines = offsets.map((offset) =>
      Decoration.line({ class: 'current' }).range(this.view.state.doc.lineAt(offset).from),
    );
    this.view.dispatch({ effects: currentLine.set(lines) });
  }

  private alignment(): Alignment {
    return new Alignment(this.file, this.view.state.doc.toString());
  }
}
