defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: spec.pre
  - impl: wrong-*.gcl
    spec: spec.pre
    expect: refuted
