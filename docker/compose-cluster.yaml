# Two nodes that share sessions and rate limits through Redis, behind a load balancer.
# It lets in the provider's group "staff".
# Register http://localhost:8080/oauth2callback at your provider, and put these into .env:
#   ISSUER, CLIENT_ID, CLIENT_SECRET, and from `openssl rand -hex 32` both REDIS_PASSWORD and CLUSTER_SECRET
#   docker compose -f compose-cluster.yaml up --build
x-node: &node
  image: gatehouse
  environment:
    GATEHOUSE_URL: http://localhost:8080
    GATEHOUSE_UPSTREAM: http://app:80
    GATEHOUSE_ISSUER: ${ISSUER:?}
    GATEHOUSE_CLIENT_ID: ${CLIENT_ID:?}
    GATEHOUSE_CLIENT_SECRET: ${CLIENT_SECRET:?}
    GATEHOUSE_ALLOW_GROUPS: staff
    GATEHOUSE_REDIS: redis://:${REDIS_PASSWORD:?}@redis:6379
    GATEHOUSE_CLUSTER_SECRET: ${CLUSTER_SECRET:?}
    GATEHOUSE_TRUSTED_PROXIES: 172.30.80.0/24
    GATEHOUSE_WAF: block
    GATEHOUSE_RATE_LIMIT: 100/1s
  networks: [front, back]
  depends_on: [redis]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 512m
  stop_grace_period: 30s
  restart: unless-stopped

services:
  balancer:
    image: caddy:2
    command: caddy reverse-proxy --from :8080 --to one:8080 --to two:8080
    ports: ["8080:8080"]
    networks: [front]
  one:
    <<: *node
    build: {context: .., dockerfile: docker/Dockerfile}
    volumes: ["one:/data"]
  two:
    <<: *node
    pull_policy: never
    volumes: ["two:/data"]
  redis:
    image: redis:7
    command: ["redis-server", "--requirepass", "${REDIS_PASSWORD:?}", "--maxmemory-policy", "noeviction", "--save", ""]
    networks: [back]
  app:
    image: traefik/whoami # Shows the headers that it gets.
    networks: [back]

networks:
  front:
    ipam: {config: [{subnet: 172.30.80.0/24}]}
  back:
volumes:
  one:
  two:
