defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/array-sum.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/array-sum.pre
    expect: refuted
