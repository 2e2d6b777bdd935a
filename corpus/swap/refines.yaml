defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/swap.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/swap.pre
    expect: refuted
