defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/lost-update.pre
  - impl: wrong-*.gcl
    spec: ../../specs/lost-update.pre
    expect: refuted
