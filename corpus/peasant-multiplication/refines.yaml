defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/multiplication.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/multiplication.pre
    expect: refuted
