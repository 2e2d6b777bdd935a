defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/bezout.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/bezout.pre
    expect: refuted
