defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/mccarthy-91.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/mccarthy-91.pre
    expect: refuted
