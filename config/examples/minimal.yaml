# One application on port 3000, behind a sign-in. Set ALICE_HASH from `gatehouse hash-password`.
applications:
  - name: shop
    url: http://localhost:8080
    upstream: http://127.0.0.1:3000
    unmatched: signed-in
    subcomponents:
      - {name: assets, prefix: /assets, allow: anyone}
      - {name: admin, prefix: /admin, allow: {roles: [admin]}}
idp:
  issuer: http://login.localhost:8080/oauth   # a host of its own keeps passwords from the application's scripts
roles:
  admin: {groups: [ops]}
users:
  - {login: alice, password: "${ALICE_HASH}", groups: [ops]}
