defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/rotation.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/rotation.pre
    expect: refuted
