# For .gitlab-ci.yml. The project has refines among its devDependencies, and its checks in proofs/.
stages: [check, report]

default:
  image: node:20
  before_script:
    - npm ci

check:
  stage: check
  parallel: 4
  # GitLab caches only what is in the checkout, where a commit could forge a proof. So there is no --cache here.
  script:
    # Exit code 1 is a verdict, which the next job reports.
    - npx --no-install refines batch proofs --strict --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --output "shard-$CI_NODE_INDEX.json" || [ $? -eq 1 ]
  artifacts:
    paths: [shard-*.json]

report:
  stage: report
  when: always
  script:
    - npx --no-install refines merge shard-*.json --strict --report junit=junit.xml --report html=report.html
  artifacts:
    when: always
    paths: [report.html]
    reports:
      junit: junit.xml
