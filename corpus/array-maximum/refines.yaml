defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/array-maximum.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/array-maximum.pre
    expect: refuted
