defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/saddleback-search.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/saddleback-search.pre
    expect: refuted
