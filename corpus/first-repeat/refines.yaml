defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/first-repeat.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/first-repeat.pre
    expect: refuted
