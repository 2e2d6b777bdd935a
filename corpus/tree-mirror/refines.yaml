defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/tree-mirror.pre
  - impl: wrong-*.gcl
    spec: ../../specs/tree-mirror.pre
    expect: refuted
