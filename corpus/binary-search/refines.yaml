defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/binary-search.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/binary-search.pre
    expect: refuted
