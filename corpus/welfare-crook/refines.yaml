defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/welfare-crook.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/welfare-crook.pre
    expect: refuted
