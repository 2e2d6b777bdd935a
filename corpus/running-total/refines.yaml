defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/running-total.pre
  - impl: wrong-*.occ
    spec: ../../specs/running-total.pre
    expect: refuted
