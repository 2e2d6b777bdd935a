defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/is-sorted.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/is-sorted.pre
    expect: refuted
