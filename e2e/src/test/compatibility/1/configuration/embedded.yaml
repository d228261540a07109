# With external.yaml, every key of version 1. It is loaded, and never served.
version: 1
x-hash: &hash "$2y$04$abcdefghijklmnopqrstuuABCDEFGHIJKLMNOPQRSTUVWXYZ01234"
server:
  listen: 127.0.0.1:8080
  trusted-proxies: [192.0.2.0/24]
  drain-time: 20s
  limits: {request-line: 8KiB, headers: 32KiB, header-time: 5s, idle-time: 1m, connections: 5000}
  tls:
    listen: 127.0.0.1:8443
    redirect: false
    certificates:
      - {certificate: test.pem, key: test.key, password: "${UNSET:test-only}"}
      - {pkcs12: test.p12, password: "${file:test.pass}"}
management: {listen: "127.0.0.1:9091"}
data-dir: state
cluster:
  redis: redis://redis.test:6379/1
  database: postgresql://gatehouse:secret@db.test/gatehouse
  secret: 0123456789abcdef0123456789abcdef
  previous-secret: fedcba9876543210fedcba9876543210
cache: {rbac: 4m, abac: 1m}
audit: {decisions: all, file: audit.jsonl}
access-log: {file: access.jsonl}
tracing: {otlp: "http://127.0.0.1:4318", sample: 0.1}
smtp: {host: mail.test, port: 2525, tls: starttls, from: "Shop <login@shop.test>", user: shop, password: secret, ca: test.pem}

applications:
  - name: shop
    url: https://shop.test
    upstream: ["https://127.0.0.1:3000", "https://127.0.0.1:3001"]
    timeouts: {connect: 2s, response: 30s}
    upstream-pool: {idle: 10s, lifetime: 2m}
    upstream-tls: {ca: test.pem, certificate: test.pem, key: test.key, password: test-only}
    upstream-protocol: http2
    routes:
      - path: /customers
        upstream: https://127.0.0.1:3002/all
        filters: ["AddResponseHeader=X-Frame-Options, DENY"]
        timeouts: {response: 2m}
        upstream-pool: {idle: 5s}
        upstream-tls: {pkcs12: test.p12, password: test-only}
        upstream-protocol: http1
    preserve-host: false
    public-extensions: [css]
    allow-encoded-slash: true
    case-sensitive: true
    identity-headers: {eid_user: user.login, X-Department: user.attributes.department}
    assertion: true
    bearer: {audience: shop-api, algorithms: [RS256], cache: 30s}
    cors: {origins: ["https://app.test"], credentials: true, methods: [GET], headers: [Content-Type], expose-headers: [X-Total], max-age: 5m}
    rate-limit: [{requests: 100, per: 1s, by: user}, {requests: 1000, per: 1s, by: address}]
    waf:
      rules: rules.conf
      mode: detect
      exclusions: [{prefix: /editor, rules: [1]}, {tags: [words], fields: ["ARGS:html"]}]
      body-limit: 1MiB
      text-limit: 64KiB
      over-limit: pass
      response-limit: 64KiB
    unmatched: signed-in
    subcomponents:
      - {name: assets, prefix: /assets, allow: anyone}
      - {name: customers, prefix: /customers, allow: [{roles: [staff], methods: [GET]}, {users: [alice]}], deny: {groups: [contractors]}}
      - {name: reports, exact: /customers/reports, allow: {roles: [manager], when: "user.attributes.department == 'finance'"}}
      - {name: profile, prefix: "/people/{login}", allow: {when: "params.login == user.login"}}
      - {name: deletions, pattern: "delete|remove", allow: {roles: [manager]}}
      - {name: pay, prefix: /pay, allow: signed-in, mfa: true, rate-limit: {requests: 5, per: 1h, by: client}}
      - {name: status, exact: /status, allow: {anyone: true, networks: [192.0.2.0/24]}}
      - {name: export, prefix: /export, allow: {clients: [job], scopes: [read]}}
      - {name: orders, prefix: /orders, allow: signed-in, decision-point: central}
      - {name: staff, prefix: /api/staff, allow: {roles: [staff]}, visibility: {type: employee, records: /items, max-size: 1MiB}}
  - {name: wiki, url: "https://wiki.test", forward-auth: x-forwarded, unmatched: signed-in}

roles:
  staff: {groups: [sales]}
  manager: {users: [alice], includes: [staff]}
  auditor: {when: "'audit' in user.groups"}
  boston-sales: {business-role: Sales, location: Boston}
users:
  - {login: alice, password: *hash, name: Alice Example, first-name: Alice, last-name: Example, email: alice@shop.test, attributes: {department: finance}}
  - {login: bob, password: *hash, groups: [sales], certificates: test.pem}
  - {login: carol, password: *hash, groups: [sales, contractors]}
  - {login: dave, password: *hash, groups: [sales], disabled: true}

sign-in:
  session: {lifetime: 4h, idle: 30m}
  callback-path: /auth/callback
  logout-path: /auth/logout
  return-origins: ["https://www.test"]

idp:
  issuer: https://login.test/oauth
  mfa: when-enrolled
  registration: true
  key-rotation: 30d
  saml-key: {certificate: test.pem, key: test.key, password: test-only}
  clients:
    - id: blog
      name: Blog
      secret: *hash
      grants: [authorization_code, refresh_token, device_code]
      redirect-uris: ["https://blog.test/callback"]
      post-logout-redirect-uris: ["https://blog.test/bye"]
      backchannel-logout-uri: https://blog.test/logout
      pkce: false
      consent: true
      mfa: true
      lifetimes: {access-token: 10m, refresh-token: 7d}
    - id: job
      secret: *hash
      grants: [client_credentials, jwt-bearer, certificate-bearer, password, token-exchange]
      scopes: [read]
      audience: shop-api
      certificates: test.pem
      acts-for: {users: [bob], groups: [sales]}
  saml-clients:
    - metadata: wiki.xml
      allow: {roles: [staff]}
      mfa: true
      name-id: email
      force-name-id: true
      sign: assertion
      encrypt: true
      one-time-use: false
      signed-requests: true
      allow-sha1: true
      attributes: {mail: user.email}
  upstreams:
    - name: social
      label: Social
      oidc: {issuer: "https://social.test", client-id: shop, client-secret: secret, scopes: [openid, email], ca: test.pem, userinfo: false}
      provision: true
      link-by-email: true
      groups: [guests]
      claims: {login: preferred_username, groups: teams}
    - name: corporate
      saml: {metadata: corporate.xml, binding: post, allow-unsolicited: true, allow-sha1: true, clock-skew: 1m}
      attributes: {groups: memberOf, department: dept}
      group-map: {S-1-5-21-1104: sales}
      provision: true
    - {name: partner, saml: {metadata: "https://partner.test/metadata", refresh: 2h, ca: test.pem}, provision: true}

decision-points:
  central:
    timeout: 1s
    concurrency: 64
    ca: test.pem
    authzen:
      url: https://pdp.test
      token: secret
      subject: {id: user.email, type: user, properties: {tenant: {text: shop}}}
      resource: {type: order, properties: {version: {text: v2}}}

directory:
  jars: []
  report-to: it@shop.test
  api: {allow: {roles: [staff]}, mfa: true, application: shop}
  sources:
    - name: hr
      csv:
        users: people.csv
        groups: {file: groups.csv, map: {name: Title}}
        memberships: members.csv
        locations: sites.csv
        roles: jobs.csv
        positions: positions.csv
        encoding: windows-1250
        export: outbound
      key: EmpID
      map: {login: Logon, state: State, phone: Phone}
      required: [login, first-name]
      date-format: dd/MM/yyyy
      provision: true
      every: 10m
      inbox: {eligible: account.active, join: "same(account.email, person.email)", create: "account.email.endsWith('@shop.test')"}
      flow:
        state: {direction: both, lookup: {Massachusetts: MA}, transform: "value.trim()", transform-out: "value.trim()"}
        phone: {priority: 1, handler: com.example.Phones}
    - name: crm
      sql: {url: "jdbc:postgresql://db.test/crm", user: gatehouse, password: secret}
      accounts-for: "'sales' in person.groups"

visibility:
  - name: own-site
    type: employee
    for: {users: [bob], groups: [sales], roles: [staff]}
    priority: 10
    rows: inMyLocation(record.location)
    mask: {salary: "***"}
console: {allow: {roles: [manager]}, mfa: true, application: shop}
