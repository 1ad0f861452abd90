# Two replicas on your PostgreSQL. Needs the image, and the secret that docs/operations.md makes.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ahpack
spec:
  replicas: 2
  selector:
    matchLabels: { app: ahpack }
  template:
    metadata:
      labels: { app: ahpack }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      # Its variables would share the prefix AHPACK_ with the server's flags.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: ahpack }
      containers:
        - name: ahpackd
          image: ahpack:1.1.0
          env:
            - name: AHPACK_STORE
              valueFrom:
                secretKeyRef: { name: ahpack, key: store }
            - { name: AHPACK_TOKENS_FILE, value: /run/secrets/ahpack/tokens }
            - { name: AHPACK_METRICS_LISTEN, value: "0.0.0.0:9090" }
            - { name: AHPACK_LOG_FORMAT, value: json }
            # Half the limit below, which leaves room for streams and replays.
            - { name: AHPACK_MAX_MEMORY, value: 2GiB }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: metrics, containerPort: 9090 }
          readinessProbe:
            grpc: { port: 50052 }
            periodSeconds: 2
          livenessProbe:
            grpc: { port: 50052, service: liveness }
            initialDelaySeconds: 10
            timeoutSeconds: 5
          resources:
            requests: { cpu: "1", memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tokens, mountPath: /run/secrets/ahpack, readOnly: true }
      volumes:
        - name: tokens
          secret:
            secretName: ahpack
            items: [{ key: tokens, path: tokens }]
---
apiVersion: v1
kind: Service
metadata:
  name: ahpack
spec:
  selector: { app: ahpack }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ahpack
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: ahpack }
