defaults: { timeout: 60, code-only: true }
checks:
  - { name: larger, impl: in/*/larger.gcl, spec: larger.pre, points: 5 }
  - { command: feasible, impl: larger.pre, options: { no-infer: true }, expect: [proved, bounded] }
