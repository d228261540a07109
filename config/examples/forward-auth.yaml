# Gatehouse only decides; nginx.conf, Caddyfile, traefik-routes.yml or envoy.yml, beside this file, forwards.
server:
  listen: 127.0.0.1:8080
  trusted-proxies: [127.0.0.1]
idp:
  issuer: http://login.example.com/oauth    # a host of its own keeps passwords from the shop's scripts
applications:
  - name: shop
    url: http://shop.example.com
    forward-auth: x-original    # for Caddy and Traefik: x-forwarded; for Envoy: envoy
    unmatched: signed-in
    subcomponents:
      - {name: assets, prefix: /assets, allow: anyone}
      - {name: admin, prefix: /admin, allow: {groups: [ops]}}
users:
  - {login: alice, password: "${ALICE_HASH}", groups: [ops]}
