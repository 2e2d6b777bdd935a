defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/logarithm.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/logarithm.pre
    expect: refuted
