defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/triangular-number.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/triangular-number.pre
    expect: refuted
