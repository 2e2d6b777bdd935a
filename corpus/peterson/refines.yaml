defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/critical-sections.pre
  - impl: wrong-*.gcl
    spec: ../../specs/critical-sections.pre
    expect: refuted
