defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/factorial.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/factorial.pre
    expect: refuted
