data-dir: data-dir
applications: [{name: shop, url: "http://shop.test", upstream: "BACKEND", unmatched: signed-in}]
directory: {sources: [{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}]}
idp:
  mfa: when-enrolled
  saml-clients: [{metadata: wiki.xml}]
  clients: [{id: wiki, secret: "$2a$04$Xnh2789yhcUAHqyPHjvNLOu3ZWupZDvRvTIRsSP19YK.18S9HSA1C", redirect-uris: ["http://127.0.0.1:1/back"], grants: [authorization_code, refresh_token]}]
  upstreams: [{name: social, oidc: {issuer: "http://127.0.0.1:21305", client-id: gatehouse, client-secret: s}}]
users:
  - {login: Ana, name: Ana Ruiz, email: ana@shop.test, password: "$2a$04$Xnh2789yhcUAHqyPHjvNLOu3ZWupZDvRvTIRsSP19YK.18S9HSA1C"}
  - {login: bo, password: "$2a$04$Xnh2789yhcUAHqyPHjvNLOu3ZWupZDvRvTIRsSP19YK.18S9HSA1C"}
  - {login: İpek, password: "$2a$04$Xnh2789yhcUAHqyPHjvNLOu3ZWupZDvRvTIRsSP19YK.18S9HSA1C"}
  - {login: both, password: "$2a$04$Xnh2789yhcUAHqyPHjvNLOu3ZWupZDvRvTIRsSP19YK.18S9HSA1C"}
