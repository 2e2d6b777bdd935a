defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/shift.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/shift.pre
    expect: refuted
