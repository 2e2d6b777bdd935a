defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/linear-search.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/linear-search.pre
    expect: refuted
