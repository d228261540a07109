# Tests for demo.yaml: gatehouse test -c demo.yaml demo.test.yaml
# Each of its users, and the anonymous, makes each request. Whoever is not under `allow` must be refused.
cases:
  - request: [GET /, GET /shop.css]
    allow: anyone
  - request: [GET /account, GET /.gatehouse/api/people]
    allow: signed-in
  - request: [GET /customers, POST /customers/7]
    allow: [alice, bob, carol]
    reasons: {dave: no_grant, anonymous: sign_in_needed}
  - request: GET /finance
    allow: [alice, carol]
  - request: [GET /reports, POST /customers/7/delete, GET /.gatehouse/console]
    allow: alice
  - request: GET /backup.sql
    reasons: {anyone: unmatched}
