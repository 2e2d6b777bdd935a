defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/tree-counter.pre
  - impl: wrong-*.gcl
    spec: ../../specs/tree-counter.pre
    expect: refuted
