defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/keeps-going.pre
  - impl: wrong-*.occ
    spec: ../../specs/keeps-going.pre
    expect: refuted
