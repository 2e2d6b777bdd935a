defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/lift.pre
  - impl: wrong-*.gcl
    spec: ../../specs/lift.pre
    expect: refuted
