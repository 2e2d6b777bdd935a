defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/cube.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/cube.pre
    expect: refuted
