defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/partition.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/partition.pre
    expect: refuted
