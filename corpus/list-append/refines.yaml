defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/list-append.pre
  - impl: wrong-*.gcl
    spec: ../../specs/list-append.pre
    expect: refuted
