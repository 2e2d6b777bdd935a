defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/list-sum.pre
  - impl: wrong-*.gcl
    spec: ../../specs/list-sum.pre
    expect: refuted
