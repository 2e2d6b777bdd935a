defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/hanoi.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/hanoi.pre
    expect: refuted
