defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/bounded-buffer.pre
  - impl: wrong-*.gcl
    spec: ../../specs/bounded-buffer.pre
    expect: refuted
