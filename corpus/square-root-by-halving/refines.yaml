defaults: { timeout: 60 }
checks:
  - impl: design.gcl
    spec: ../../specs/square-root.pre
    options: { no-infer: true }
  - impl: cut.gcl
    spec: cut.pre
    options: { code-only: true }
  - impl: right.gcl
    spec: ../../specs/square-root.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/square-root.pre
    expect: refuted
