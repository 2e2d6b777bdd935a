defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/fill.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/fill.pre
    expect: refuted
