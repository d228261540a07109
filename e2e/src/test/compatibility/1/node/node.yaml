data-dir: data-dir
applications: [{name: shop, url: "http://shop.test", upstream: "BACKEND", unmatched: signed-in, assertion: true}]
directory: {sources: [{name: hr, csv: {users: people.csv}, provision: true}]}
idp:
  mfa: when-enrolled
  registration: true
  saml-clients: [{metadata: wiki.xml}]
  clients:
    - {id: wiki, secret: "${HASH}", consent: true, redirect-uris: ["http://127.0.0.1:1/back"], grants: [authorization_code, refresh_token]}
    - {id: job, secret: "${HASH}", grants: [client_credentials], scopes: [client.create]}
