defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/dutch-flag.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/dutch-flag.pre
    expect: refuted
