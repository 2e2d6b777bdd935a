defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: spec.pre
    options: { fair: true }
  - name: right.gcl under any scheduler
    impl: right.gcl
    spec: spec.pre
    expect: refuted
  - impl: wrong-*.gcl
    spec: spec.pre
    options: { fair: true }
    expect: refuted
