# The keys that cannot stand beside those of embedded.yaml.
server: {trusted-proxies: [192.0.2.1]}
sign-in:
  issuer: https://sso.test/oauth
  discovery: https://sso.test/oauth/configuration
  internal-url: https://sso.internal.test:8443
  client-id: gatehouse
  client-secret: secret
  scopes: [openid, profile]
  ca: test.pem
  userinfo: false
  claims: {login: attrib.username, email: mail, name: cn, groups: roles, attributes: {department: dept}}
  mfa: {acr-values: [gold], amr: [hwk], max-age: 15m}
applications:
  - {name: api, url: "https://api.test", forward-auth: envoy, unmatched: signed-in, bearer: {audience: api, claims: {login: sub}}}
decision-points:
  corporate:
    empowerid:
      token-endpoint: https://sso.test/oauth/v2/token
      results-endpoint: https://sso.test/GetResults
      access-endpoint: https://sso.test/hasaccesstopage
      api-key: secret
      client-id: proxy
      client-secret: secret
      service-providers: [00000000-0000-0000-0000-000000000001]
      pull-timeout: 30s
      max-age: 1h
      person-id: user.claims.sub
      jwt-bearer: {key: test.key, password: test-only, thumbprint: 1793EA7B7753C049D6C0212FE1BD36657491537D, audience-origin: "https://sso.test", base64: true}
      upstream: https://127.0.0.1:3000
      routes: [{path: /old, upstream: "http://127.0.0.1:3001"}]
      timeouts: {connect: 2s}
      upstream-pool: {idle: 10s}
      upstream-tls: {ca: test.pem}
      upstream-protocol: http1
      preserve-host: false
      public-extensions: [css]
      allow-encoded-slash: true
      case-sensitive: false
      identity-headers: {eid_user: user.login}
      assertion: true
      bearer: {audience: corporate}
      cors: {origins: ["https://app.test"]}
      rate-limit: {requests: 100, per: 1s}
      waf: {rules: rules.conf}
  subsidiary:
    empowerid:
      token-endpoint: https://other.test/oauth/v2/token
      results-endpoint: https://other.test/GetResults
      access-endpoint: https://other.test/hasaccesstopage
      api-key: secret
      service-providers: [00000000-0000-0000-0000-000000000002]
      service-person: {login: proxy, password: secret}
      forward-auth: x-original
