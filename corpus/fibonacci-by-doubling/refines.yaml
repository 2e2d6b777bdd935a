defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/fibonacci-pair.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/fibonacci-pair.pre
    expect: refuted
