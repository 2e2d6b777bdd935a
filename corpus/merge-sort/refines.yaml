defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/sort.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/sort.pre
    expect: refuted
