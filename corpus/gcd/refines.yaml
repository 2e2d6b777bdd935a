defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/gcd.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/gcd.pre
    expect: refuted
