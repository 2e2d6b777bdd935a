defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/histogram.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/histogram.pre
    expect: refuted
