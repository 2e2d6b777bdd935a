defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/primality.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/primality.pre
    expect: refuted
