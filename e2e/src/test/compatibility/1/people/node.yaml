data-dir: data-dir
applications: [{name: shop, url: "http://shop.test", upstream: "BACKEND", unmatched: signed-in}]
directory: {sources: [{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}]}
idp:
  mfa: when-enrolled
  saml-clients: [{metadata: wiki.xml}]
  clients: [{id: wiki, secret: "${HASH}", redirect-uris: ["http://127.0.0.1:1/back"], grants: [authorization_code, refresh_token]}]
  upstreams: [{name: social, oidc: {issuer: "http://127.0.0.1:21305", client-id: gatehouse, client-secret: s}}]
users:
  - {login: Ana, name: Ana Ruiz, email: ana@shop.test, password: "${HASH}"}
  - {login: bo, password: "${HASH}"}
  - {login: İpek, password: "${HASH}"}
  - {login: both, password: "${HASH}"}
