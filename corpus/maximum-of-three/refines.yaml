defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/maximum-of-three.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/maximum-of-three.pre
    expect: refuted
