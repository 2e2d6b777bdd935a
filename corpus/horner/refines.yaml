defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/horner.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/horner.pre
    expect: refuted
