defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/digit-sum.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/digit-sum.pre
    expect: refuted
