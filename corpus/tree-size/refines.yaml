defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/tree-size.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/tree-size.pre
    expect: refuted
