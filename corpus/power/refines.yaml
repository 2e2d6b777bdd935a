defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/power.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/power.pre
    expect: refuted
