defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/absolute-value.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/absolute-value.pre
    expect: refuted
