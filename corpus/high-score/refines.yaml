defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/modules/scores.gcl
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/modules/scores.gcl
    expect: refuted
