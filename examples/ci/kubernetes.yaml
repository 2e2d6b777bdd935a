# The image is built from the Dockerfile. The claim `project` is a ReadWriteMany volume with the checks in proofs/.
# The claim `refines-cache` is another, which only these jobs may write to.
#
#   kubectl apply -f kubernetes.yaml
#   kubectl wait --for=condition=complete --timeout=1h job/refines-check
#   kubectl patch job/refines-report -p '{"spec":{"suspend":false}}'
apiVersion: batch/v1
kind: Job
metadata:
  name: refines-check
spec:
  completionMode: Indexed
  completions: 4
  parallelism: 4
  template:
    spec:
      restartPolicy: Never
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: refines
          image: refines:local
          # Indices count from 0 and shards from 1. Exit code 1 is a verdict, and no reason to try again.
          command:
            - sh
            - -c
            - |
              index=$((JOB_COMPLETION_INDEX + 1))
              refines batch proofs --strict --shard "$index/4" --jobs 2 --cache "$CACHE" --output "shard-$index.json" || [ $? -eq 1 ]
          env: [{ name: CACHE, value: /cache }]
          resources:
            requests: { cpu: 2, memory: 2Gi }
          volumeMounts: [{ name: project, mountPath: /project }, { name: cache, mountPath: /cache }]
      volumes:
        - { name: project, persistentVolumeClaim: { claimName: project } }
        - { name: cache, persistentVolumeClaim: { claimName: refines-cache } }
---
apiVersion: batch/v1
kind: Job
metadata:
  name: refines-report
spec:
  suspend: true
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: refines
          image: refines:local
          command: [sh, -c, refines merge shard-*.json --strict --report html=report.html]
          volumeMounts: [{ name: project, mountPath: /project }]
      volumes: [{ name: project, persistentVolumeClaim: { claimName: project } }]
