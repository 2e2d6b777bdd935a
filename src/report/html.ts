// The report as one web page.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Graded, GradedReport } from '../result/graded';
import { InputError } from '../source/diagnostic';
import { installedFile } from '../source/installation';
import { languageOf, readSource } from '../source/read';
import { jsonEscape, jsonText, markup } from './escape';
import { studentOf, studentTotals } from './gradebook';
import type { PageData } from './page-data';
import { headline } from './text';
import { causeText, summaryOf, titleOf } from './wording';

function filesOf({ implementation, specification, includes = [] }: Graded): string[] {
  return [...new Set([implementation, specification ?? implementation, ...includes])];
}

/** A merged report may name any path, so only programs and specifications are read. */
function sourcesOf(results: readonly Graded[]): PageData['sources'] {
  return [...new Set(results.flatMap(filesOf))]
    .filter((file) => languageOf(file) || /\.laws$/i.test(file))
    .flatMap((file) => {
      try {
        return [[file, readSource(file).text] as const];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
}

/** A glob such as `wrong-*.gcl` tells no students apart. Points or folders do. */
function isClass({ results, missing }: GradedReport): boolean {
  const tells = ({ maxPoints, student, implementation }: Graded): boolean =>
    maxPoints !== undefined || `/${implementation.replaceAll('\\', '/')}`.includes(`/${student}/`);
  return missing !== undefined || results.some(tells);
}

function permit(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** One page that needs nothing else. Users' text reaches it only as data, and its policy lets no other script run. */
export function html(report: GradedReport): string {
  const [script, style] = ['page.js', 'page.css'].map((name) => readFileSync(installedFile('dist', name), 'utf8'));
  const data: PageData = {
    rows: report.results.map((result) => ({
      title: titleOf(result),
      headline: headline(result),
      cause: causeText(result),
      student: studentOf(result),
      files: filesOf(result),
      result,
    })),
    missing: report.missing ?? [],
    totals: isClass(report) ? [...studentTotals(report).values()].sort((a, b) => (a.student < b.student ? -1 : 1)) : [],
    warnings: report.warnings ?? [],
    sources: sourcesOf(report.results),
  };
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${permit(script)}; style-src ${permit(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>refines report</title>
<style>${style}</style>
</head>
<body>
<header><h1>refines</h1><p>${markup(summaryOf(report))}</p></header>
<noscript>The table of results needs JavaScript.</noscript>
<script type="application/json" id="data">${jsonText(data, 0).replace(/[<>]/g, jsonEscape)}</script>
<script>${script}</script>
</body>
</html>
`;
}
