defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/euclid.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/euclid.pre
    expect: refuted
