defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/common-element.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/common-element.pre
    expect: refuted
