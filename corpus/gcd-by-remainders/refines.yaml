defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/gcd-of-naturals.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/gcd-of-naturals.pre
    expect: refuted
