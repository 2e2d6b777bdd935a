defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/best-trade.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/best-trade.pre
    expect: refuted
