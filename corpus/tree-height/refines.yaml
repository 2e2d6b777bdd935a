defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/tree-height.pre
  - impl: wrong-*.gcl
    spec: ../../specs/tree-height.pre
    expect: refuted
