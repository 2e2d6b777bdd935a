defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/fibonacci.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/fibonacci.pre
    expect: refuted
