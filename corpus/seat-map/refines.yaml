defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/modules/seats.gcl
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/modules/seats.gcl
    expect: refuted
