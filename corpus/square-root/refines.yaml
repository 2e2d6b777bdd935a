defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/square-root.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/square-root.pre
    expect: refuted
