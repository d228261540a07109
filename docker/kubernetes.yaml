# Gatehouse as a sidecar. The Service and the NetworkPolicy leave no way to the application but through it.
# It needs Kubernetes 1.30 or newer. Push the image to your registry, and fill in its name, the addresses and the secret.
apiVersion: v1
kind: ConfigMap
metadata: {name: shop-gatehouse}
data:
  gatehouse.yaml: |
    server:
      trusted-proxies: []   # Add your ingress controller's addresses.
    management:
      listen: 0.0.0.0:9090  # For the probes. The Service does not publish it.
    sign-in:
      issuer: https://login.example.com/realms/main
      client-id: gatehouse
      client-secret: "${file:/run/secrets/gatehouse/client-secret}"
    applications:
      - name: shop
        url: https://shop.example.com
        upstream: http://127.0.0.1:3000
        waf: {rules: crs}
        rate-limit: {requests: 100, per: 1s}
        subcomponents:
          - {name: all, allow: {groups: [staff]}}
---
apiVersion: v1
kind: Secret
metadata: {name: shop-gatehouse}
stringData:
  client-secret: replace-me
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: shop}
spec:
  replicas: 1 # More need cluster.redis.
  selector:
    matchLabels: {app: shop}
  template:
    metadata:
      labels: {app: shop}
    spec:
      terminationGracePeriodSeconds: 40
      securityContext: {fsGroup: 10001}
      containers:
        - name: app
          image: traefik/whoami
          args: ["--port", "3000"]
          lifecycle:
            preStop: {sleep: {seconds: 30}} # It outlasts the requests that Gatehouse lets finish.
        - name: gatehouse
          image: gatehouse
          ports:
            - {name: http, containerPort: 8080}
            - {name: management, containerPort: 9090}
          startupProbe:
            httpGet: {path: /healthz, port: management}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: management}
            timeoutSeconds: 3
          readinessProbe:
            httpGet: {path: /readyz, port: management}
            periodSeconds: 5
          lifecycle:
            preStop: {sleep: {seconds: 5}} # Time for the Service to stop sending.
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
          volumeMounts:
            - {name: config, mountPath: /etc/gatehouse, readOnly: true}
            - {name: secret, mountPath: /run/secrets/gatehouse, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - {name: config, configMap: {name: shop-gatehouse}}
        - {name: secret, secret: {secretName: shop-gatehouse}}
        - {name: data, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata: {name: shop}
spec:
  selector: {app: shop}
  ports:
    - {name: http, port: 80, targetPort: http}
---
# Other pods could otherwise call the application's port directly. Where policies are not enforced, bind it to 127.0.0.1.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {name: shop}
spec:
  podSelector:
    matchLabels: {app: shop}
  ingress:
    # Probes need no rule. To scrape /metrics, add one for the port "management" from your monitoring's pods.
    - ports: [{port: http}]
