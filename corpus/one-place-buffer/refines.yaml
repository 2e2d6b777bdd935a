defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/one-place-buffer.pre
  - impl: wrong-*.occ
    spec: ../../specs/one-place-buffer.pre
    expect: refuted
