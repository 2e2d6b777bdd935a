defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/reverse.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/reverse.pre
    expect: refuted
