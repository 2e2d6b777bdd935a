defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/count-occurrences.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/count-occurrences.pre
    expect: refuted
