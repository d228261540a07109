# What embedded.yaml means. Whoever is not under `allow` must be refused.
cases:
  - {request: ["GET https://shop.test/assets/a", "GET https://shop.test/a.css"], allow: anyone}
  - {request: ["GET https://shop.test/", "GET https://shop.test/Customers"], allow: [alice, bob, carol]}
  - {request: "GET https://shop.test/customers/7", allow: [alice, bob], reasons: {carol: deny_rule}}
  - request: ["POST https://shop.test/customers", "GET https://shop.test/customers/reports", "GET https://shop.test/a/remove"]
    allow: alice
  - {request: "GET https://shop.test/people/bob", allow: bob}
  - {request: "GET https://shop.test/pay", reasons: {alice: second_factor_needed, bob: second_factor_needed, carol: second_factor_needed}}
  - {request: "GET https://shop.test/export", reasons: {alice: no_grant}}
