defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/division.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/division.pre
    expect: refuted
