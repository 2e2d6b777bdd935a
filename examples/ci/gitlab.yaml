# For .gitlab-ci.yml. The project has refines among its devDependencies, and its checks in proofs/.
stages: [check, report]

default:
  image: node:20
  before_script:
    - npm ci

check:
  stage: check
  parallel: 4
  cache:
    key: refines-$CI_NODE_INDEX
    paths: [.refines-cache]
  script:
    # Exit code 1 is a verdict, which the next job reports.
    - npx --no-install refines batch proofs --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --cache .refines-cache --output "shard-$CI_NODE_INDEX.json" || [ $? -eq 1 ]
  artifacts:
    paths: [shard-*.json]

report:
  stage: report
  when: always
  script:
    - npx --no-install refines merge shard-*.json --report junit=junit.xml --report html=report.html
  artifacts:
    when: always
    paths: [report.html]
    reports:
      junit: junit.xml
