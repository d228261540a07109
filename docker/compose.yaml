# Gatehouse in front of an application that publishes no port.
#   openssl rand -hex 12 > password.txt && docker compose up --build
# Then open http://localhost:8080 and sign in as admin with that password.
services:
  gatehouse:
    image: gatehouse
    build: {context: .., dockerfile: docker/Dockerfile}
    ports: ["8080:8080"]
    environment:
      GATEHOUSE_URL: http://localhost:8080
      GATEHOUSE_IDP_ISSUER: http://login.localhost:8080/oauth # The sign-in pages, on a host of their own.
      GATEHOUSE_UPSTREAM: http://app:80
      GATEHOUSE_USER: admin
      GATEHOUSE_PASSWORD_FILE: /run/secrets/password
      GATEHOUSE_WAF: block
    secrets: [password]
    volumes: ["data:/data"]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: 512m
    stop_grace_period: 30s
    restart: unless-stopped

  app:
    image: traefik/whoami # Shows the headers that it gets.

secrets:
  password: {file: password.txt} # User 10001 must be able to read it.
volumes:
  data:
