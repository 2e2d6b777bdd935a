const fc = require('fast-check');
const { Alignment } = require('../../src/editor/alignment');
const { settings } = require('../support/property');

test('each mark in a text keeps its place, however the rest is cleaned', () => {
  const piece = fc.constantFrom(
    '@',
    'a',
    '\r\n',
    '\r',
    '\n',
    'e\u0301',
    '𝔹',
    '\u200b',
    '\ufeff',
    '\u00a0',
    '\u2028',
    '\u1112\u1161',
  );
  const marksIn = (text) => [...text.matchAll(/@/g)].map(({ index }) => index);
  const property = fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
    const raw = pieces.join('');
    const alignment = new Alignment('a.gcl', raw);
    const clean = marksIn(alignment.source.text);
    expect(clean.map((offset) => alignment.toRaw(offset))).toEqual(marksIn(raw));
    expect(marksIn(raw).map((offset) => alignment.toClean(offset))).toEqual(clean);
  });
  fc.assert(property, settings(500));
});
