defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/prefix-sums.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/prefix-sums.pre
    expect: refuted
