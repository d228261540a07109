server: {listen: "127.0.0.1:@gatehouse_port"}
management: {listen: "127.0.0.1:0"}
applications:
  - &shop
    name: shop
    url: http://127.0.0.1:@gatehouse_port
    upstream: http://127.0.0.1:@backend_port
    subcomponents:
      - {name: assets, prefix: /assets, allow: anyone}
      - {name: deletions, pattern: delete, allow: {users: [alice]}}
      - name: customers
        prefix: /customers
        allow: {roles: [staff], when: "user.attributes.department == 'finance'"}
  - {<<: *shop, name: guarded, url: "http://localhost:@gatehouse_port", waf: {rules: crs}}
roles:
  staff: {groups: [sales]}
users:
  - {login: alice, password: "@hash", email: alice@@example.com, groups: [sales], attributes: {department: finance}}
idp:
  clients:
    - {id: apache, secret: "@hash", redirect-uris: ["http://127.0.0.1:@apache_port/callback"]}
