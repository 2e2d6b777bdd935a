defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/modules/stopwatch.gcl
    options: { code-only: true }
  - impl: wrong-*.gcl
    spec: ../../specs/modules/stopwatch.gcl
    expect: refuted
