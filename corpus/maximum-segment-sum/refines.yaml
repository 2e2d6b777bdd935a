defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/maximum-segment-sum.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/maximum-segment-sum.pre
    expect: refuted
