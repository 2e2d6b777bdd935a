defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/squeeze.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/squeeze.pre
    expect: refuted
