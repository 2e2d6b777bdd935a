defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/dot-product.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/dot-product.pre
    expect: refuted
