defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/coffee-can.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/coffee-can.pre
    expect: refuted
